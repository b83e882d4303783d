#include "builtins/ego/packages/http/url.h"

#include <algorithm>

#include "builtins/ego/packages/go/quote.h"
#include "core/source/error.h"
#include "core/source/text.h"

namespace polyscript::ego::http {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

// Removes the first `mark` and what follows it from `text`, and gives the latter.
std::string_view cut_from(std::string_view& text, char mark) {
  const size_t position = text.find(mark);
  const std::string_view tail = position == kNowhere ? "" : text.substr(position + 1);
  text = text.substr(0, position);
  return tail;
}

class UrlParser {
 public:
  explicit UrlParser(std::string_view text) : text_(text) {}

  Url parse() {
    if (has_control_character(text_)) {
      refuse("invalid control character in URL");
    }
    std::string_view rest = text_;
    cut_from(rest, '#');
    read_query(cut_from(rest, '?'));
    read_scheme(rest);
    if (rest.starts_with("//")) {
      const std::string_view authority = rest.substr(2, rest.find('/', 2) - 2);
      rest.remove_prefix(2 + authority.size());
      read_authority(authority);
    }
    url_.path = decoded(rest);
    return std::move(url_);
  }

 private:
  [[noreturn]] void refuse(std::string_view reason) const {
    fail("parse {}: {}", go::quoted(text_), reason);
  }

  std::string decoded(std::string_view part, char plus = '+') const {
    std::string bytes;
    for (size_t i = 0; i < part.size(); ++i) {
      if (part[i] != '%') {
        bytes += part[i] == '+' ? plus : part[i];
        continue;
      }
      if (i + 2 >= part.size() || hex_digit_value(part[i + 1]) < 0 ||
          hex_digit_value(part[i + 2]) < 0) {
        refuse("invalid URL escape " + go::quoted(part.substr(i, 3)));
      }
      bytes += static_cast<char>(16 * hex_digit_value(part[i + 1]) + hex_digit_value(part[i + 2]));
      i += 2;
    }
    return bytes;
  }

  void read_query(std::string_view query) {
    while (!query.empty()) {
      std::string_view name = query;
      query = cut_from(name, '&');
      if (!name.empty()) {
        const std::string_view value = cut_from(name, '=');
        url_.query.emplace_back(decoded(name, ' '), decoded(value, ' '));
      }
    }
  }

  void read_scheme(std::string_view& rest) {
    const size_t colon = rest.find_first_of(":/");
    if (colon == kNowhere || rest[colon] != ':') {
      return;
    }
    const auto fits = [](char c) {
      return is_ascii_letter(c) || is_digit(c) || c == '+' || c == '-' || c == '.';
    };
    if (!is_ascii_letter(rest[0]) || !std::all_of(rest.begin(), rest.begin() + colon, fits)) {
      refuse("missing protocol scheme");
    }
    url_.scheme = ascii_lower(rest.substr(0, colon));
    rest.remove_prefix(colon + 1);
  }

  void read_authority(std::string_view host) {
    if (const size_t at = host.rfind('@'); at != kNowhere) {
      std::string_view user = host.substr(0, at);
      if (user.find(':') != kNowhere) {
        url_.password = decoded(cut_from(user, ':'));
      }
      url_.username = decoded(user);
      host.remove_prefix(at + 1);
    }
    if (const size_t colon = host.find_last_of(":]"); colon != kNowhere && host[colon] == ':') {
      url_.port = host.substr(colon + 1);
      if (!std::all_of(url_.port.begin(), url_.port.end(), is_digit)) {
        refuse("invalid port " + go::quoted(host.substr(colon)) + " after host");
      }
      host = host.substr(0, colon);
    }
    if (host.starts_with('[') != host.ends_with(']') || host.find_first_of(" \\") != kNowhere) {
      refuse("invalid host name");
    }
    url_.host = decoded(trim(host, "[]"));
  }

  std::string_view text_;
  Url url_;
};

constexpr std::pair<int, std::string_view> kStatusNames[] = {
    {100, "Continue"},
    {101, "Switching Protocols"},
    {200, "OK"},
    {201, "Created"},
    {202, "Accepted"},
    {203, "Non-Authoritative Information"},
    {204, "No Content"},
    {205, "Reset Content"},
    {206, "Partial Content"},
    {300, "Multiple Choices"},
    {301, "Moved Permanently"},
    {302, "Found"},
    {303, "See Other"},
    {304, "Not Modified"},
    {307, "Temporary Redirect"},
    {308, "Permanent Redirect"},
    {400, "Bad Request"},
    {401, "Unauthorized"},
    {402, "Payment Required"},
    {403, "Forbidden"},
    {404, "Not Found"},
    {405, "Method Not Allowed"},
    {406, "Not Acceptable"},
    {407, "Proxy Authentication Required"},
    {408, "Request Timeout"},
    {409, "Conflict"},
    {410, "Gone"},
    {411, "Length Required"},
    {412, "Precondition Failed"},
    {413, "Content Too Large"},
    {414, "URI Too Long"},
    {415, "Unsupported Media Type"},
    {416, "Range Not Satisfiable"},
    {417, "Expectation Failed"},
    {421, "Misdirected Request"},
    {422, "Unprocessable Content"},
    {426, "Upgrade Required"},
    {428, "Precondition Required"},
    {429, "Too Many Requests"},
    {431, "Request Header Fields Too Large"},
    {451, "Unavailable For Legal Reasons"},
    {500, "Internal Server Error"},
    {501, "Not Implemented"},
    {502, "Bad Gateway"},
    {503, "Service Unavailable"},
    {504, "Gateway Timeout"},
    {505, "HTTP Version Not Supported"},
};

}  // namespace

Url parse_url(std::string_view text) { return UrlParser(text).parse(); }

bool has_control_character(std::string_view text) {
  return std::any_of(text.begin(), text.end(),
                     [](unsigned char c) { return c < ' ' || c == 0x7F; });
}

std::string_view status_name(int64_t code) {
  for (const auto& [known, name] : kStatusNames) {
    if (known == code) {
      return name;
    }
  }
  return "";
}

}  // namespace polyscript::ego::http
