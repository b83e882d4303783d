#include "builtins/ego/packages/http/exchange.h"

#include <curl/curl.h>
#include <sys/epoll.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdlib>

#include "builtins/ego/packages/go/quote.h"
#include "builtins/ego/packages/http/url.h"
#include "core/host/files.h"
#include "core/host/shared_library.h"
#include "core/host/watchdog.h"
#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript::ego::http {
namespace {

constexpr size_t kMaxHeaderBytes = size_t{1} << 20;
constexpr long kConnectSeconds = 10;

struct Curl {
  Curl() { curl_global_init(CURL_GLOBAL_DEFAULT); }

  SharedLibrary library{"libcurl.so.4", "libcurl4"};
  POLYSCRIPT_IMPORT(library, curl_global_init);
  POLYSCRIPT_IMPORT(library, curl_easy_init);
  POLYSCRIPT_IMPORT(library, curl_easy_cleanup);
  POLYSCRIPT_IMPORT(library, curl_easy_setopt);
  POLYSCRIPT_IMPORT(library, curl_easy_getinfo);
  POLYSCRIPT_IMPORT(library, curl_easy_strerror);
  POLYSCRIPT_IMPORT(library, curl_multi_init);
  POLYSCRIPT_IMPORT(library, curl_multi_cleanup);
  POLYSCRIPT_IMPORT(library, curl_multi_setopt);
  POLYSCRIPT_IMPORT(library, curl_multi_add_handle);
  POLYSCRIPT_IMPORT(library, curl_multi_remove_handle);
  POLYSCRIPT_IMPORT(library, curl_multi_socket_action);
  POLYSCRIPT_IMPORT(library, curl_multi_timeout);
  POLYSCRIPT_IMPORT(library, curl_multi_info_read);
  POLYSCRIPT_IMPORT(library, curl_slist_append);
  POLYSCRIPT_IMPORT(library, curl_slist_free_all);
};

const Curl& curl() {
  static const Curl instance;
  return instance;
}

template <typename T>
T* present(T* made) {
  if (made == nullptr) {
    throw std::bad_alloc();
  }
  return made;
}

std::string canonical_name(std::string_view name) {
  std::string result = ascii_lower(name);
  for (size_t i = 0; i < result.size(); ++i) {
    result[i] = i == 0 || result[i - 1] == '-' ? ascii_upper(result[i]) : result[i];
  }
  return result;
}

bool same_origin(const Url& a, const Url& b) {
  return a.scheme == b.scheme && equal_ignoring_case(a.host, b.host) && a.port == b.port;
}

bool is_loopback(const std::string& host) {
  return equal_ignoring_case(host, "localhost") || host == "::1" ||
         (host.starts_with("127.") && host.find_first_not_of("0123456789.") == std::string::npos);
}

// So that an error can be shown or logged.
std::string without_credentials(std::string url) {
  const size_t start = url.find("//");
  const size_t at = url.rfind('@', url.find('/', start + 2));
  return start < at && at != std::string::npos ? url.erase(start + 2, at - start - 1) : url;
}

}  // namespace

// libcurl says which sockets it cares about, and one epoll descriptor stands for them all.
class Session {
 public:
  Session() {
    if (!poller_) {
      throw SystemError("cannot start a request", errno);
    }
    curl().curl_multi_setopt(multi(), CURLMOPT_SOCKETFUNCTION, &Session::watch);
    curl().curl_multi_setopt(multi(), CURLMOPT_SOCKETDATA, this);
  }

  CURLM* multi() const { return multi_.get(); }
  int descriptor() const { return poller_.get(); }

  // The result of the transfer, once it has ended.
  std::optional<CURLcode> work() const {
    std::array<epoll_event, 8> events{};
    const int ready = ::epoll_wait(descriptor(), events.data(), events.size(), 0);
    int count = 0;
    for (int i = 0; i < ready; ++i) {
      curl().curl_multi_socket_action(multi(), events[i].data.fd, 0, &count);
    }
    curl().curl_multi_socket_action(multi(), CURL_SOCKET_TIMEOUT, 0, &count);
    const CURLMsg* message = curl().curl_multi_info_read(multi(), &count);
    return message == nullptr ? std::nullopt : std::optional(message->data.result);
  }

 private:
  static int watch(CURL* /*easy*/, curl_socket_t socket, int what, void* self, void* /*kept*/) {
    const int poller = static_cast<Session*>(self)->descriptor();
    ::epoll_ctl(poller, EPOLL_CTL_DEL, socket, nullptr);
    if (what != CURL_POLL_REMOVE) {
      epoll_event event{.events = ((what & CURL_POLL_IN) != 0 ? EPOLLIN : 0U) |
                                  ((what & CURL_POLL_OUT) != 0 ? EPOLLOUT : 0U),
                        .data = {.fd = socket}};
      ::epoll_ctl(poller, EPOLL_CTL_ADD, socket, &event);
    }
    return 0;
  }

  Descriptor poller_{::epoll_create1(EPOLL_CLOEXEC)};
  std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi_{present(curl().curl_multi_init()),
                                                       curl().curl_multi_cleanup};
};

// One request and its reply, with no redirect followed.
class Exchange::Transfer {
 public:
  Transfer(const Request& request, const Url& url, double seconds, Session& session, Reply& reply)
      : session_(session), reply_(reply) {
    set(CURLOPT_URL, request.url.c_str());
    set(CURLOPT_PROTOCOLS_STR, "http,https");
    set(CURLOPT_CUSTOMREQUEST, request.method.c_str());
    set(CURLOPT_USERAGENT, "polyscript");
    set(CURLOPT_ACCEPT_ENCODING, "");
    set(CURLOPT_NOSIGNAL, 1L);
    set(CURLOPT_QUICK_EXIT, 1L);  // Giving up does not wait for a slow name server.
    set(CURLOPT_CONNECTTIMEOUT, kConnectSeconds);
    set(CURLOPT_TIMEOUT_MS, static_cast<long>(std::clamp(std::ceil(seconds * 1000), 1.0, 2e9)));
    set(CURLOPT_ERRORBUFFER, message_.data());
    set(CURLOPT_WRITEFUNCTION, &Transfer::receive<&Transfer::take_body>);
    set(CURLOPT_WRITEDATA, this);
    set(CURLOPT_HEADERFUNCTION, &Transfer::receive<&Transfer::take_header>);
    set(CURLOPT_HEADERDATA, this);
    if (is_loopback(url.host)) {
      set(CURLOPT_PROXY, "");
    }
    set_security(request);
    set_content(request);
    set(CURLOPT_HTTPHEADER, headers_.get());
    curl().curl_multi_add_handle(session_.multi(), easy_.get());
  }
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;
  ~Transfer() { curl().curl_multi_remove_handle(session_.multi(), easy_.get()); }

  std::string explain(CURLcode code) const {
    if (too_large_) {
      return "the reply is too large";
    }
    return message_[0] != '\0' ? message_.data() : curl().curl_easy_strerror(code);
  }

  template <typename T>
  T get(CURLINFO what) const {
    T value{};
    curl().curl_easy_getinfo(easy_.get(), what, &value);
    return value;
  }

 private:
  template <typename T>
  void set(CURLoption option, T value) {
    const CURLcode code = curl().curl_easy_setopt(easy_.get(), option, value);
    if (code != CURLE_OK) {
      fail("cannot prepare the request: {}", curl().curl_easy_strerror(code));
    }
  }

  void add_header(const std::string& line) {
    curl_slist* longer = present(curl().curl_slist_append(headers_.get(), line.c_str()));
    if (headers_ == nullptr) {
      headers_.reset(longer);
    }
  }

  void set_security(const Request& request) {
    set(CURLOPT_SSL_VERIFYPEER, request.verify ? 1L : 0L);
    set(CURLOPT_SSL_VERIFYHOST, request.verify ? 2L : 0L);
    if (const char* file = std::getenv("SSL_CERT_FILE"); file != nullptr && *file != '\0') {
      set(CURLOPT_CAINFO, file);
    }
    if (request.user_and_password.has_value()) {
      set(CURLOPT_USERNAME, request.user_and_password->first.c_str());
      set(CURLOPT_PASSWORD, request.user_and_password->second.c_str());
    } else if (!request.token.empty()) {
      add_header("Authorization: Bearer " + request.token);
    }
  }

  // A header with no value tells libcurl to leave out its own.
  void set_content(const Request& request) {
    add_header("Accept: " + request.media_type);
    add_header("Expect:");
    add_header(request.body.has_value() ? "Content-Type: " + request.media_type : "Content-Type:");
    if (request.body.has_value() || request.method.starts_with('P')) {
      const std::string_view body = request.body.has_value() ? *request.body : std::string_view("");
      set(CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(body.size()));
      set(CURLOPT_POSTFIELDS, body.data());
    }
  }

  // No exception may pass through libcurl; a short count stops the transfer.
  template <bool (Transfer::*take)(std::string_view)>
  static size_t receive(char* bytes, size_t /*one*/, size_t count, void* self) {
    Transfer& transfer = *static_cast<Transfer*>(self);
    try {
      transfer.too_large_ = !(transfer.*take)({bytes, count});
    } catch (const std::bad_alloc&) {
      transfer.too_large_ = true;
    }
    return transfer.too_large_ ? 0 : count;
  }

  bool take_body(std::string_view bytes) {
    if (reply_.body.size() + bytes.size() > kMaxReplyBytes) {
      return false;
    }
    reply_.body += bytes;
    return true;
  }

  bool take_header(std::string_view line) {
    if (line.starts_with("HTTP/")) {
      reply_.headers.clear();  // Those of an interim reply, or of a proxy.
    } else if (const size_t colon = line.find(':'); colon != std::string_view::npos) {
      reply_.headers.emplace_back(canonical_name(trim(line.substr(0, colon))),
                                  trim(line.substr(colon + 1)));
    }
    header_bytes_ += line.size();
    return header_bytes_ <= kMaxHeaderBytes;
  }

  Session& session_;
  Reply& reply_;
  size_t header_bytes_ = 0;
  bool too_large_ = false;
  std::array<char, CURL_ERROR_SIZE> message_{};
  std::unique_ptr<curl_slist, void (*)(curl_slist*)> headers_{nullptr, curl().curl_slist_free_all};
  std::unique_ptr<CURL, void (*)(CURL*)> easy_{present(curl().curl_easy_init()),
                                               curl().curl_easy_cleanup};
};

Exchange::Exchange(Request request, std::shared_ptr<Session> session)
    : request_(std::move(request)),
      session_(std::move(session)),
      deadline_(monotonic_seconds() + request_.time_limit_seconds) {
  const auto require_one_line = [&](std::string_view text, const char* what) {
    if (has_control_character(text)) {
      refuse(std::string(what) + " holds a line end or another control character");
    }
  };
  require_one_line(request_.url, "the URL");
  require_one_line(request_.media_type, "the media type");
  require_one_line(request_.token, "the token");
  if (request_.user_and_password.has_value()) {
    require_one_line(request_.user_and_password->first, "the user name");
    require_one_line(request_.user_and_password->second, "the password");
  }
  start_transfer();
}

Exchange::~Exchange() = default;

void Exchange::refuse(const std::string& reason) const {
  fail("{} {}: {}", request_.method, go::quoted(without_credentials(request_.url)), reason);
}

void Exchange::start_transfer() {
  const Url url = parse_url(request_.url);
  if ((url.scheme != "http" && url.scheme != "https") || url.host.empty()) {
    refuse("the URL must start with http:// or https:// and a host");
  }
  // libcurl refuses a space, which users leave in paths and queries.
  std::string escaped;
  for (const char c : request_.url) {
    escaped += c == ' ' ? std::string_view("%20") : std::string_view(&c, 1);
  }
  request_.url = std::move(escaped);
  if (session_ == nullptr) {
    session_ = std::make_shared<Session>();
  }
  reply_ = {};
  transfer_ =
      std::make_unique<Transfer>(request_, url, deadline_ - monotonic_seconds(), *session_, reply_);
}

// Left to itself, libcurl would repeat a PUT or a DELETE at the target of a 303.
void Exchange::redirect(std::string url) {
  if (++redirects_ > kMaxRedirects) {
    refuse(fmt::format("stopped after {} redirects", kMaxRedirects));
  }
  transfer_.reset();
  if (reply_.status < 307) {
    request_.method = "GET";
    request_.body.reset();
  }
  if (!same_origin(parse_url(request_.url), parse_url(url))) {
    request_.user_and_password.reset();
    request_.token.clear();
  }
  request_.url = std::move(url);
  start_transfer();
}

bool Exchange::advance() {
  const std::optional<CURLcode> result = session_->work();
  if (!result.has_value()) {
    return false;
  }
  if (*result != CURLE_OK) {
    refuse(transfer_->explain(*result));
  }
  const int status = reply_.status = static_cast<int>(transfer_->get<long>(CURLINFO_RESPONSE_CODE));
  const char* target = transfer_->get<char*>(CURLINFO_REDIRECT_URL);
  if (target != nullptr && ((status >= 301 && status <= 303) || status == 307 || status == 308)) {
    redirect(target);
    return false;
  }
  transfer_.reset();
  return true;
}

int Exchange::descriptor() const { return session_->descriptor(); }

double Exchange::patience() const {
  long milliseconds = -1;
  curl().curl_multi_timeout(session_->multi(), &milliseconds);
  return milliseconds < 0 ? 1 : static_cast<double>(milliseconds) / 1000;
}

}  // namespace polyscript::ego::http
