#include <atomic>

#include "tests/builtins/ego/script.h"
#include "tests/builtins/ego/server.h"

namespace polyscript::test {
namespace {

std::string body_of(const std::string& request) {
  return request.substr(request.find("\r\n\r\n") + 4);
}

std::string echo(const std::string& request) { return http_reply(200, body_of(request)); }

std::string redirect(int status, const std::string& target) {
  return http_reply(status, "", "Location: " + target + "\r\n");
}

std::string client_of(const Server& server) {
  return "client := rest.New().Base(\"" + server.url() + "\")\n";
}

class Rest : public EgoScript {
 protected:
  // Gives the file of a key and its self-signed certificate.
  std::string make_certificate(const std::string& subject) const {
    const ProcessResult made =
        scratch_.run({"openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj",
                      "/CN=test", "-addext", "subjectAltName=" + subject, "-keyout", "-"});
    EXPECT_EQ(made.status, 0) << made.errors;
    return scratch_.write("server.pem", made.output);
  }

  std::string output_when_trusting(const std::string& certificate, const std::string& script) {
    return scratch_
        .run({"env", "SSL_CERT_FILE=" + certificate, build_path("polyscript"),
              scratch_.write("main.ego", script)})
        .output;
  }
};

TEST_F(Rest, GetDecodesJsonAndKeepsTheReply) {
  const Server server([](const std::string&) {
    return http_reply(201, R"({"n": 2, "list": ["a"]})",
                      "x-trace-id: 1\r\nX-Trace-Id: 2\r\nSet-Cookie: id=7; Path=/p; Secure\r\n");
  });
  EXPECT_EQ(output_of(client_of(server) + R"(
      value, err := client.Get("items?q=a b")
      fmt.Println(value, typeof(value["n"]), err, client.Status, client.status, client.Response)
      fmt.Println(client.Headers["X-Trace-Id"], client.Cookies))"),
            R"(["list": ["a"], "n": 2] float64 <nil> 201 201 ["list": ["a"], "n": 2]
1, 2 [["domain": "", "expires": "", "name": "id", "path": "/p", "value": "7"]]
)");
  EXPECT_TRUE(has(server.requests().at(0), "GET /items?q=a%20b HTTP/1.1\r\n"));
  EXPECT_TRUE(has(server.requests().at(0), "\r\nAccept: application/json\r\n"));
}

TEST_F(Rest, EveryMethodSendsItsBodyOverOneConnection) {
  const Server server(echo);
  EXPECT_EQ(output_of(client_of(server) + R"(
      fmt.Println(client.Post("/", {b: 1, a: "<"}), client.Put("/", [1]), client.Patch("/", "s"))
      fmt.Println(client.Delete("/", json.Marshal(true)), client.Post("/") == "")
      fmt.Println(client.Media("text/plain").Post("/", "[1]")))"),
            "[\"a\": \"<\", \"b\": 1] [1] s\ntrue true\n[1]\n");
  std::string seen;
  for (const std::string& request : server.requests()) {
    seen += request.substr(0, request.find(' ') + 1) + body_of(request) + ";";
  }
  EXPECT_EQ(seen, R"(POST {"a":"\u003c","b":1};PUT [1];PATCH "s";DELETE true;POST ;POST [1];)");
  EXPECT_TRUE(has(server.requests().back(), "\r\nContent-Type: text/plain\r\n"));
  EXPECT_EQ(server.connection_count(), 1U);
}

TEST_F(Rest, LargeBodiesArriveWhole) {
  const Server server(echo);
  EXPECT_EQ(output_of(client_of(server) + R"(
      text := strings.Repeat("0123456789", 1000000)
      fmt.Println(client.Media("text/plain").Put("/", text) == text))"),
            "true\n");
}

TEST_F(Rest, AnErrorPageIsNoError) {
  const Server server([](const std::string&) { return http_reply(404, "<h1>gone</h1>"); });
  EXPECT_EQ(output_of(client_of(server) + R"(
      value, err := client.Get("/")
      fmt.Println(value, err, rest.Status(client.Status)))"),
            "<h1>gone</h1> <nil> Not Found\n");
}

TEST_F(Rest, ABrokenReplyIsAnErrorThatHidesThePassword) {
  const Server server([](const std::string&) { return "no HTTP here\r\n\r\n"; });
  const std::string host = server.url().substr(7);
  const std::string output =
      output_of("client := rest.New()\nvalue, err := client.Get(\"http://u:secret@" + host +
                "/a\")\nfmt.Println(value, client.Status, err)");
  EXPECT_TRUE(has(output, "<nil> 0 GET \"http://" + host + "/a\": "));
  EXPECT_FALSE(has(output, "secret"));
}

TEST_F(Rest, CredentialsGoInTheAuthorizationHeader) {
  const Server server(echo);
  output_of("client := rest.New(\"ann\", \"pw\").Base(\"" + server.url() + R"(")
      client.Get("/")
      client.Token("abc").Get("/")
      client.Auth("bo", "x").Get("/"))");
  ASSERT_EQ(server.requests().size(), 3U);
  EXPECT_TRUE(has(server.requests()[0], "\r\nAuthorization: Basic YW5uOnB3\r\n"));
  EXPECT_TRUE(has(server.requests()[1], "\r\nAuthorization: Bearer abc\r\n"));
  EXPECT_TRUE(has(server.requests()[2], "\r\nAuthorization: Basic Ym86eA==\r\n"));
}

TEST_F(Rest, NoSettingCanAddAHeader) {
  const Server server(echo);
  for (const char* call : {"Token(bad).Get(\"/\")", "Media(bad).Get(\"/\")", "Get(bad)",
                           "Auth(bad, \"p\").Get(\"/\")", "Auth(\"u\", bad).Get(\"/\")"}) {
    EXPECT_EQ(output_of(client_of(server) + R"(
        for _, bad := range ["a\r\nX-Extra: 1", "a\nX-Extra: 1", "a\x00b"] {
            _, err := client.)" +
                        call + R"(
            fmt.Print(strings.HasSuffix(err.Error(), "another control character"), " ")
        })"),
              "true true true ")
        << call;
  }
  EXPECT_EQ(server.connection_count(), 0U);
}

TEST_F(Rest, OnlyHttpAndHttpsAreSpokenEvenAfterARedirect) {
  const std::string file = scratch_.write("private.txt", "private");
  const Server server([&](const std::string&) { return redirect(302, "file://localhost" + file); });
  const std::string expected = ": the URL must start with http:// or https:// and a host\n";
  EXPECT_TRUE(has(output_of(client_of(server) + "_, e := client.Get(\"/\")\nprint e"), expected));
  EXPECT_TRUE(has(output_of("_, e := rest.New().Get(\"file://" + file + "\")\nprint e"), expected));
}

TEST_F(Rest, RedirectsKeepTheMethodOnlyFor307And308) {
  const Server server([](const std::string& request) {
    return has(request, " /end ") ? http_reply(200, request.substr(0, 4) + body_of(request))
                                  : redirect(std::stoi(request.substr(5, 3)), "/end");
  });
  EXPECT_EQ(output_of(client_of(server) + R"(
      for _, path := range ["301", "302", "303", "307", "308"] {
          fmt.Print(client.Put(path, 1), ";")
      })"),
            "GET ;GET ;GET ;PUT 1;PUT 1;");
}

TEST_F(Rest, CredentialsDoNotFollowARedirectToAnotherServer) {
  const Server other(echo);
  const Server server([&](const std::string& request) {
    return redirect(302, has(request, " /first ") ? "/second" : other.url());
  });
  output_of(client_of(server) + R"(
      client.Token("abc").Get("/first")
      client.Auth("u", "p").Get("/first"))");
  ASSERT_EQ(other.requests().size(), 2U);
  EXPECT_TRUE(has(server.requests().at(1), "Bearer abc"));
  EXPECT_FALSE(has(other.requests()[0] + other.requests()[1], "Authorization"));
}

TEST_F(Rest, EndlessRedirectsEnd) {
  const Server server([](const std::string&) { return redirect(302, "/again"); });
  EXPECT_TRUE(has(output_of(client_of(server) + "_, e := client.Get(\"/\")\nprint e"),
                  "stopped after 10 redirects"));
  EXPECT_EQ(server.requests().size(), 11U);
}

TEST_F(Rest, ASilentServerMeetsTheTimeOut) {
  const Server server([](const std::string&) { return ""; });
  EXPECT_TRUE(has(output_of(client_of(server) + R"(
      _, err := client.Timeout("100ms").Get("/")
      print err)"),
                  "timed out"));
  const ProcessResult stopped = scratch_.polyscript(
      {"--timeout", "0.3", scratch_.write("wait.ego", client_of(server) + "client.Get(\"/\")")});
  EXPECT_EQ(stopped.status, 1);
  EXPECT_TRUE(has(stopped.errors, "wait.ego:2:"));
}

TEST_F(Rest, AWaitingGoroutineDoesNotStallTheOthers) {
  // Nothing is answered until all five requests are under way.
  std::atomic<int> waiting = 0;
  const Server server([&](const std::string& request) {
    ++waiting;
    for (int tries = 0; waiting < 5 && tries < 1000; ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return waiting < 5 ? http_reply(200, "0") : echo(request);
  });
  EXPECT_EQ(output_of(client_of(server) + R"(
      answers := make(chan, 5)
      for i := 1; i <= 5; i++ {
          go func(n int) { answers <- client.Post("/", n) }(i)
      }
      total := 0
      for i := 0; i < 5; i++ {
          total += <-answers
      }
      print total)"),
            "15\n");
}

TEST_F(Rest, AReplyArrivesWhileAnotherGoroutineSpins) {
  const Server server(echo);
  EXPECT_EQ(output_of(client_of(server) + "go func() { for {} }()\nprint client.Post(\"/\", 7)"),
            "7\n");
}

TEST_F(Rest, CertificatesAreVerifiedUnlessThatIsSwitchedOff) {
  const std::string certificate = make_certificate("IP:127.0.0.1");
  const Server server(echo, certificate);
  const std::string script = client_of(server) + R"(
      for _, verify := range [true, false, true] {
          value, err := client.Post("/", 7)
          fmt.Print(value, err != nil && strings.Contains(err.Error(), "certificate"), ";")
          client.Verify(!verify)
      })";
  EXPECT_EQ(output_of(script), "<nil> true;7 false;<nil> true;");
  EXPECT_EQ(output_when_trusting(certificate, script), "7 false;7 false;7 false;");
}

TEST_F(Rest, ATrustedCertificateMustNameTheHost) {
  const std::string certificate = make_certificate("DNS:other.invalid");
  const Server server(echo, certificate);
  EXPECT_TRUE(has(
      output_when_trusting(certificate, client_of(server) + "_, e := client.Get(\"\")\nprint e"),
      "subject name"));
  EXPECT_TRUE(server.requests().empty());
}

TEST_F(Rest, SafeModeSendsNothing) {
  const Server server(echo);
  const ProcessResult result = scratch_.polyscript(
      {"--safe", scratch_.write("main.ego", client_of(server) + "client.Get(\"/\")")});
  EXPECT_TRUE(has(result.errors, "--safe"));
  EXPECT_EQ(server.connection_count(), 0U);
}

TEST_F(Rest, LibcurlIsLoadedByTheFirstRequest) {
  const Server server(echo);
  const std::string report = R"(print strings.Contains(io.ReadFile("/proc/self/maps"), "libcurl"))";
  EXPECT_EQ(output_of(client_of(server) + report + "\nclient.Get(\"/\")\n" + report),
            "false\ntrue\n");
}

}  // namespace
}  // namespace polyscript::test
