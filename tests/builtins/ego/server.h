// A small HTTP or HTTPS server on a free loopback port, for the length of one test.
#pragma once

#include <openssl/types.h>

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

#include "core/host/files.h"

namespace polyscript::test {

// `headers` are whole lines, each with its CRLF.
std::string http_reply(int status, std::string_view body, std::string_view headers = "");

class Server {
 public:
  // Gets a whole request and gives the whole reply, on its connection's own thread. An empty
  // reply leaves the client waiting.
  using Handler = std::function<std::string(const std::string&)>;

  // With `pem_file`, which holds a key and its certificate, it speaks TLS.
  explicit Server(Handler handler, const std::string& pem_file = "");
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  const std::string& url() const { return url_; }
  std::vector<std::string> requests() const;
  size_t connection_count() const;

 private:
  void accept_all();
  void serve(int socket);

  Handler handler_;
  std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> tls_;
  Descriptor listener_;
  std::string url_;
  mutable std::mutex mutex_;
  std::vector<std::string> requests_;
  std::vector<std::jthread> connections_;
  std::jthread acceptor_;
};

}  // namespace polyscript::test
