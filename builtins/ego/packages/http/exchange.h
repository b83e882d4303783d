// HTTP and HTTPS requests on libcurl that never block: the caller waits on one descriptor.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace polyscript::ego::http {

constexpr size_t kMaxReplyBytes = size_t{256} << 20;
constexpr int kMaxRedirects = 10;

struct Request {
  std::string method = "GET";
  std::string url;
  std::optional<std::string> body;
  std::string media_type = "application/json";
  // Sent only to the scheme, host and port of `url`, wherever redirects lead.
  std::optional<std::pair<std::string, std::string>> user_and_password;
  std::string token;
  bool verify = true;
  double time_limit_seconds = 30;  // For all of it, redirects included.
};

struct Reply {
  int status = 0;
  std::vector<std::pair<std::string, std::string>> headers;  // Named as in "Content-Type".
  std::string body;
};

// Keeps connections open from one exchange to the next. It serves one exchange at a time.
class Session;

// Every failure is a ScriptError that names the request.
class Exchange {
 public:
  // `session` may be null.
  Exchange(Request request, std::shared_ptr<Session> session);
  ~Exchange();

  // Does what can be done at once, and says whether the reply is complete. If it is not, call
  // again when descriptor() is readable or patience() seconds have passed.
  bool advance();
  int descriptor() const;
  double patience() const;

  const Reply& reply() const { return reply_; }
  const std::shared_ptr<Session>& session() const { return session_; }

 private:
  class Transfer;

  void start_transfer();
  void redirect(std::string url);
  [[noreturn]] void refuse(const std::string& reason) const;

  Request request_;
  std::shared_ptr<Session> session_;
  double deadline_;
  int redirects_ = 0;
  Reply reply_;
  std::unique_ptr<Transfer> transfer_;
};

}  // namespace polyscript::ego::http
