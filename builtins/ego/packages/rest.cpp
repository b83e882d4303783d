#include "builtins/ego/packages/go/duration.h"
#include "builtins/ego/packages/http/exchange.h"
#include "builtins/ego/packages/http/url.h"
#include "builtins/ego/packages/json.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/time.h"
#include "core/source/text.h"
#include "core/vm/vm.h"

namespace polyscript::ego {
namespace {

struct Client final : LibraryObject {
  explicit Client(Engine& engine)
      : headers(string_map(engine, types(engine).scalar(Tag::kString))), cookies(Array::make()) {}

  static Value string_map(Engine& engine, const Type& element) {
    return Map::make(&types(engine).map_of(types(engine).scalar(Tag::kString), element));
  }

  std::optional<Value> member(std::string_view name) const override {
    if (name == "Status" || name == "status") {
      return Value::integer(status);
    }
    if (name == "Response" || name == "response") {
      return response;
    }
    if (name == "Headers" || name == "headers") {
      return headers;
    }
    if (name == "Cookies" || name == "cookies") {
      return cookies;
    }
    return name == "MediaType" ? std::optional(Value::string(settings.media_type)) : std::nullopt;
  }

  void trace(Tracer& tracer) override {
    tracer.visit(response);
    tracer.visit(headers);
    tracer.visit(cookies);
  }

  http::Request settings;  // Its URL is the base.
  std::shared_ptr<http::Session> idle_session;
  int status = 0;
  Value response;
  Value headers;
  Value cookies;
};

// What a goroutine remembers while it waits.
struct Pending final : Native {
  Pending(http::Request request, std::shared_ptr<http::Session> session)
      : wants_json(is_json(request.media_type)), exchange(std::move(request), std::move(session)) {}

  static bool is_json(std::string_view media_type) {
    const std::string name = ascii_lower(trim(media_type.substr(0, media_type.find(';'))));
    return name.ends_with("/json") || name.ends_with("+json");
  }

  bool wants_json;
  http::Exchange exchange;
};

void put(const Value& map, std::string_view key, Value value) {
  map.as_map().slot(Value::string(key)) = std::move(value);
}

std::string full_url(const std::string& base, std::string_view path) {
  const std::string start = ascii_lower(path.substr(0, 8));
  if (base.empty() || start.starts_with("http://") || start.starts_with("https://")) {
    return std::string(path);
  }
  if (path.empty() || path.starts_with('?')) {
    return base + std::string(path);
  }
  // Always one slash, so that a path cannot lengthen the host's name.
  return base.substr(0, base.find_last_not_of('/') + 1).append("/").append(trim_start(path, "/"));
}

http::Request make_request(const Call& call, const Client& client) {
  http::Request request = client.settings;
  request.method = ascii_upper(call.builtin().name);
  request.url = full_url(request.url, Text(call, 1).view());
  if (call.count() > 2 && !call[2].is_nil()) {
    request.body = Pending::is_json(request.media_type) && !is_byte_array(call[2])
                       ? write_json(call.engine(), call[2])
                       : std::string(to_string(call[2]).text());
  }
  return request;
}

// "id=7; Path=/; Secure"
Value parse_cookie(Engine& engine, std::string_view text) {
  Value cookie = make_string_map(engine);
  for (const char* key : {"name", "value", "domain", "path", "expires"}) {
    put(cookie, key, Value::string(""));
  }
  for (bool first = true; !text.empty(); first = false) {
    const std::string_view pair = text.substr(0, text.find(';'));
    text.remove_prefix(std::min(pair.size() + 1, text.size()));
    const size_t equals = std::min(pair.find('='), pair.size());
    const std::string_view name = trim(pair.substr(0, equals));
    const Value value = Value::string(trim(pair.substr(std::min(equals + 1, pair.size())), " \""));
    const std::string attribute = ascii_lower(name);
    if (first) {
      put(cookie, "name", Value::string(name));
      put(cookie, "value", value);
    } else if (attribute == "domain" || attribute == "path" || attribute == "expires") {
      put(cookie, attribute, value);
    }
  }
  return cookie;
}

void remember(const Call& call, Client& client, const http::Reply& reply, bool wants_json) {
  Engine& engine = call.engine();
  client.status = reply.status;
  client.headers = Client::string_map(engine, types(engine).scalar(Tag::kString));
  client.cookies = Array::make();
  for (const auto& [name, text] : reply.headers) {
    Value& value = client.headers.as_map().slot(Value::string(name));
    value = value.is_nil() ? Value::string(text) : String::join(value, ", " + text);
    if (name == "Set-Cookie") {
      client.cookies.as_array().push(parse_cookie(engine, text));
    }
  }
  // An error page is seldom JSON, and is no failure of the call.
  const auto decode = [&] { client.response = with_floats(read_json(engine, reply.body)); };
  if (!wants_json || !error_from(call, decode).is_nil()) {
    client.response = Value::string(reply.body);
  }
}

Value send(Call& call) {
  Client& client = receiver<Client>(call);
  Scheduler& scheduler = call.vm().scheduler();
  Value progress = std::move(scheduler.current().progress);
  const bool resumed = scheduler.resumed();
  bool complete = false;
  const Value error = error_from(call, [&] {
    if (!resumed) {
      progress = make_native<Pending>(make_request(call, client), std::move(client.idle_session));
    }
    complete = native_as<Pending>(progress)->exchange.advance();
  });
  if (!error.is_nil()) {
    remember(call, client, {}, false);
    client.response = Value::nil();
    return results({Value::nil(), error});
  }
  const Pending& pending = *native_as<Pending>(progress);
  if (!complete) {
    scheduler.current().progress = progress;
    return scheduler.wait_until_readable(pending.exchange.descriptor(),
                                         pending.exchange.patience());
  }
  client.idle_session = pending.exchange.session();
  remember(call, client, pending.exchange.reply(), pending.wants_json);
  return results({client.response, Value::nil()});
}

http::Request& settings(const Call& call) { return receiver<Client>(call).settings; }

Value set_base(Call& call) {
  settings(call).url = Text(call, 1).view();
  return call[0];
}

Value set_media(Call& call) {
  settings(call).media_type = Text(call, 1).view();
  return call[0];
}

Value set_verify(Call& call) {
  settings(call).verify = bool_argument(call, 1);
  return call[0];
}

Value set_auth(Call& call) {
  settings(call).user_and_password.emplace(Text(call, 1).view(), Text(call, 2).view());
  settings(call).token.clear();
  return call[0];
}

Value set_token(Call& call) {
  settings(call).token = Text(call, 1).view();
  settings(call).user_and_password.reset();
  return call[0];
}

Value set_timeout(Call& call) {
  const int64_t nanoseconds = duration_argument(call, 1);
  if (nanoseconds <= 0) {
    fail("a time-out must be positive, not {}", go::format_duration(nanoseconds));
  }
  settings(call).time_limit_seconds = static_cast<double>(nanoseconds) / go::kSecond;
  return call[0];
}

Value close_client(Call& call) {
  receiver<Client>(call).idle_session.reset();
  return {};
}

constexpr Builtin request(std::string_view usage) {
  return method(usage, send, Tag::kTuple, "Sends the request; gives the reply's body and an error.",
                Access::kNetwork);
}

constexpr Builtin kClientMethods[] = {
    method("client.Base(url)", set_base, Tag::kNative, "Sets what comes before each path."),
    method("client.Media(type)", set_media, Tag::kNative, "Sets the type sent and asked for."),
    method("client.Verify(flag)", set_verify, Tag::kNative, "Whether certificates are checked."),
    method("client.Auth(user, password)", set_auth, Tag::kNative, "Uses basic authentication."),
    method("client.Token(token)", set_token, Tag::kNative, "Uses a bearer token."),
    method("client.Timeout(duration)", set_timeout, Tag::kNative, "Limits each request's time."),
    request("client.Get(path)"),
    request("client.Post(path [, body])"),
    request("client.Put(path [, body])"),
    request("client.Patch(path [, body])"),
    request("client.Delete(path [, body])"),
    method("client.Close()", close_client, Tag::kNil,
           "Closes the connections that were kept open."),
};

constexpr LibraryType kClientType = {"rest.Client", kClientMethods};

Value new_client(Call& call) {
  const Value client = make_object<Client>(library_type(call.engine(), kClientType), call.engine());
  if (call.count() > 0) {
    native_as<Client>(client)->settings.user_and_password.emplace(
        Text(call, 0).view(), call.count() > 1 ? Text(call, 1).copy() : "");
  }
  return results({client, Value::nil()});
}

Value status_text(Call& call) {
  const int64_t code = integer_argument(call, 0);
  const std::string_view name = http::status_name(code);
  return name.empty() ? Value::string(fmt::format("HTTP status {}", code)) : Value::string(name);
}

Value url_parts(Engine& engine, const http::Url& url) {
  Value parts = make_string_map(engine);
  for (const auto& [key, text] : {std::pair{"urlScheme", url.scheme},
                                  {"urlHost", url.host},
                                  {"urlPort", url.port},
                                  {"urlUsername", url.username},
                                  {"urlPassword", url.password.value_or("")},
                                  {"urlPath", url.path}}) {
    if (!text.empty()) {
      put(parts, key, Value::string(text));
    }
  }
  if (!url.query.empty()) {
    const Value query =
        Client::string_map(engine, types(engine).array_of(types(engine).scalar(Tag::kString)));
    for (const auto& [name, text] : url.query) {
      Value& values = query.as_map().slot(Value::string(name));
      values = values.is_nil() ? make_array(engine, Tag::kString) : values;
      values.as_array().push(Value::string(text));
    }
    put(parts, "urlQuery", query);
  }
  return parts;
}

Value parse_url(Call& call) {
  const Text text(call, 0);
  return value_and_error(call, Value::nil(),
                         [&] { return url_parts(call.engine(), http::parse_url(text.view())); });
}

constexpr Builtin kRestMembers[] = {
    member("rest.New([user, password])", new_client, Tag::kTuple, "An HTTP client, and an error.",
           Access::kNetwork),
    member("rest.Status(code)", status_text, Tag::kString, "The name of an HTTP status."),
    member("rest.ParseURL(url)", parse_url, Tag::kTuple, "A map of a URL's parts, and an error."),
    member("rest.Client", type_constant<kClientType>, Tag::kNative,
           "What rest.New gives: Base, Media, Auth, Token, Get, Post, Put, Patch, Delete."),
};

}  // namespace

constinit const BuiltinTable kRestPackage = {kRestMembers, "rest"};

}  // namespace polyscript::ego
