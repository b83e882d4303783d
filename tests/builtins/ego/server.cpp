#include "tests/builtins/ego/server.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <openssl/ssl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

namespace polyscript::test {
namespace {

// 0 while the head is incomplete.
size_t request_size(const std::string& received) {
  constexpr std::string_view kLength = "\r\nContent-Length: ";
  const size_t blank_line = received.find("\r\n\r\n");
  if (blank_line == std::string::npos) {
    return 0;
  }
  const size_t header = received.find(kLength);
  return blank_line + 4 +
         (header < blank_line ? std::stoul(received.substr(header + kLength.size(), 10)) : 0);
}

}  // namespace

std::string http_reply(int status, std::string_view body, std::string_view headers) {
  return fmt::format("HTTP/1.1 {} Any\r\nContent-Length: {}\r\n{}\r\n{}", status, body.size(),
                     headers, body);
}

Server::Server(Handler handler, const std::string& pem_file)
    : handler_(std::move(handler)),
      tls_(pem_file.empty() ? nullptr : SSL_CTX_new(TLS_server_method()), SSL_CTX_free),
      listener_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  std::signal(SIGPIPE, SIG_IGN);
  if (tls_ != nullptr &&
      (SSL_CTX_use_certificate_file(tls_.get(), pem_file.c_str(), SSL_FILETYPE_PEM) != 1 ||
       SSL_CTX_use_PrivateKey_file(tls_.get(), pem_file.c_str(), SSL_FILETYPE_PEM) != 1)) {
    throw std::runtime_error("cannot use " + pem_file);
  }
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (::bind(listener_.get(), generic, size) != 0 || ::listen(listener_.get(), SOMAXCONN) != 0 ||
      ::getsockname(listener_.get(), generic, &size) != 0) {
    throw SystemError("cannot listen", errno);
  }
  url_ = fmt::format("http{}://127.0.0.1:{}", tls_ == nullptr ? "" : "s", ntohs(address.sin_port));
  acceptor_ = std::jthread([this] { accept_all(); });
}

// The connections end with the client, which has exited by now.
Server::~Server() { ::shutdown(listener_.get(), SHUT_RDWR); }

std::vector<std::string> Server::requests() const {
  const std::lock_guard lock(mutex_);
  return requests_;
}

size_t Server::connection_count() const {
  const std::lock_guard lock(mutex_);
  return connections_.size();
}

void Server::accept_all() {
  for (int socket = 0;
       (socket = ::accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
    const std::lock_guard lock(mutex_);
    connections_.emplace_back([this, socket] { serve(socket); });
  }
}

void Server::serve(int socket) {
  const Descriptor owned(socket);
  const std::unique_ptr<SSL, void (*)(SSL*)> tls(tls_ == nullptr ? nullptr : SSL_new(tls_.get()),
                                                 SSL_free);
  if (tls != nullptr && (SSL_set_fd(tls.get(), socket) != 1 || SSL_accept(tls.get()) != 1)) {
    return;
  }
  std::string received;
  std::array<char, 16384> block{};
  while (true) {
    const ssize_t count = tls != nullptr ? SSL_read(tls.get(), block.data(), block.size())
                                         : ::read(socket, block.data(), block.size());
    if (count <= 0) {
      return;
    }
    received.append(block.data(), count);
    if (received.size() != request_size(received)) {
      continue;
    }
    {
      const std::lock_guard lock(mutex_);
      requests_.push_back(received);
    }
    const std::string reply = handler_(std::exchange(received, ""));
    if (tls != nullptr) {
      SSL_write(tls.get(), reply.data(), static_cast<int>(reply.size()));
    } else {
      ::send(socket, reply.data(), reply.size(), 0);
    }
  }
}

}  // namespace polyscript::test
