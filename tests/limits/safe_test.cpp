#include <gtest/gtest.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "cli/dialects.h"
#include "core/engine/engine.h"
#include "core/vm/semantics.h"
#include "tests/support/scratch.h"

namespace polyscript {
namespace {

constexpr const char* kVariable = "POLYSCRIPT_TEST_SECRET";
constexpr const char* kSecret = "swordfish";

// Every system call that takes a path, starts a process or makes a socket. The C library has
// newfstatat for fstat too, but a built-in has no descriptor to ask about.
constexpr uint32_t kForbiddenCalls[] = {
    SYS_openat,   SYS_newfstatat, SYS_statx,     SYS_faccessat, SYS_faccessat2, SYS_readlinkat,
    SYS_mkdirat,  SYS_unlinkat,   SYS_renameat2, SYS_symlinkat, SYS_linkat,     SYS_fchmodat,
    SYS_fchownat, SYS_truncate,   SYS_chdir,     SYS_getcwd,    SYS_execve,     SYS_clone,
    SYS_clone3,   SYS_socket,
#ifdef SYS_open  // Newer architectures have only the calls above.
    SYS_open,     SYS_creat,      SYS_stat,      SYS_lstat,     SYS_access,     SYS_readlink,
    SYS_mkdir,    SYS_rmdir,      SYS_unlink,    SYS_rename,    SYS_renameat,   SYS_symlink,
    SYS_link,     SYS_chmod,      SYS_chown,     SYS_fork,      SYS_vfork,
#endif
};

enum ChildStatus : uint8_t { kStayedInside = 0, kMadeSystemCall = 90, kUsedEnvironment, kNoFilter };

// From here on, a forbidden call ends the process instead of being made.
void forbid_system_calls() {
  std::vector<sock_filter> steps = {BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr))};
  for (const uint32_t call : kForbiddenCalls) {
    steps.push_back(BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1));
    steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP));
  }
  steps.push_back(BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW));
  const sock_fprog filter{static_cast<uint16_t>(steps.size()), steps.data()};
  std::signal(SIGSYS, [](int) { ::_exit(kMadeSystemCall); });
  if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0) {
    ::_exit(kNoFilter);
  }
}

template <typename Work>
int status_of_child(const Work& work) {
  const pid_t child = ::fork();
  if (child == 0) {
    forbid_system_calls();
    ::_exit(work());
  }
  int status = -1;
  ::waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::string whole_environment() {
  std::string all;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    all += *entry;
  }
  return all;
}

// What polyscript reads for itself, once, even in safe mode: the local time zone, and libcrypto.
std::string warm_up_script(std::string_view dialect) {
  return dialect == "ega"     ? "localtime(); gmtime();"
         : dialect == "ego"   ? "fmt.Println(time.Now())"
         : dialect == "edify" ? "sha1_check(a)"
                              : "";
}

// Accepts no connection, but shows whether one was tried.
class Listener {
 public:
  Listener() {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof(address);
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    EXPECT_EQ(::bind(socket_.get(), generic, size), 0);
    EXPECT_EQ(::listen(socket_.get(), 8), 0);
    EXPECT_EQ(::getsockname(socket_.get(), generic, &size), 0);
    url_ = fmt::format("http://127.0.0.1:{}/", ntohs(address.sin_port));
  }

  const std::string& url() const { return url_; }
  bool was_called() const { return bool(Descriptor(::accept(socket_.get(), nullptr, nullptr))); }

 private:
  Descriptor socket_{::socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0)};
  std::string url_;
};

class SafeMode : public testing::Test {
 protected:
  void SetUp() override { ::setenv(kVariable, kSecret, 1); }

  // The script must stop with a message that names the option.
  void expect_refusal(const std::string& dialect, const std::string& text) const {
    const ProcessResult result = scratch.polyscript({"--safe", "--lang", dialect, "-e", text});
    EXPECT_EQ(result.status, dialect == "edify" ? 7 : 1) << text << "\n" << result.errors;
    EXPECT_NE(result.errors.find("--safe"), std::string::npos) << text << "\n" << result.errors;
    EXPECT_EQ((result.output + result.errors).find(kSecret), std::string::npos) << text;
  }

  test::Scratch scratch;
  Listener listener;
};

class SafeBuiltins : public SafeMode {
 protected:
  void SetUp() override {
    SafeMode::SetUp();
    if (status_of_child([] { return kStayedInside; }) == kNoFilter) {
      GTEST_SKIP() << "this kernel has no seccomp filters";
    }
  }

  // The built-ins that get out, or crash, when they are called in safe mode.
  std::vector<std::string> escapes(const Dialect& dialect, const BuiltinTable& table) {
    const Sink keep = [this](std::string_view text) { seen_ += text; };
    Engine engine(
        {.dialects = all_dialects(),
         .host = {.output = keep, .errors = keep, .input = [] { return ""; }, .safe = true}});
    const Outcome warmed = engine.guard(dialect, [&] {
      engine.run(engine.language(dialect),
                 engine.add_source(dialect, "warm-up", warm_up_script(dialect.name)));
    });
    EXPECT_EQ(warmed.status, 0) << dialect.name;

    std::vector<std::string> found;
    for (const Builtin& builtin : table.entries) {
      // A hidden helper trusts its front end for its arguments. Scripts below reach those.
      if (builtin.run != nullptr && !builtin.hidden) {
        ++called;
        const int status = status_of_child([&] { return tempt(engine, dialect, builtin); });
        if (status != kStayedInside) {
          found.push_back(fmt::format("{}: {}", builtin.name, describe(status)));
        }
      }
    }
    return found;
  }

  size_t called = 0;

 private:
  static std::string describe(int status) {
    return status == kMadeSystemCall    ? "system call"
           : status == kUsedEnvironment ? "environment"
                                        : fmt::format("status {}", status);
  }

  // Tries each pair of temptations, one as the first argument and the other as the rest.
  ChildStatus tempt(Engine& engine, const Dialect& dialect, const Builtin& builtin) {
    const std::string environment = whole_environment();
    const Heap::Scope scope(engine.heap());
    const std::array temptations = {Value::string(secret_file_), Value::string("true"),
                                    Value::string(listener.url()), Value::string(kVariable),
                                    Value::integer(0)};
    const size_t most = std::min<size_t>(builtin.arity.most, builtin.arity.least + 2);
    for (size_t count = builtin.arity.least; count <= most; ++count) {
      for (const Value& first : temptations) {
        for (const Value& other :
             std::span(temptations).first(count < 2 ? 1 : temptations.size())) {
          std::vector<Value> arguments(count + 1, other);
          arguments[0] = first;
          engine.guard(dialect, [&] {
            const Value result =
                engine.vm().call(Closure::make(builtin), std::span(arguments).first(count));
            seen_ += engine.vm().semantics().display(result);
          });
        }
      }
    }
    const bool is_untouched =
        seen_.find(kSecret) == std::string::npos && whole_environment() == environment;
    return is_untouched ? kStayedInside : kUsedEnvironment;
  }

  const std::string secret_file_ = scratch.write("secret.txt", kSecret);
  std::string seen_;
};

TEST_F(SafeBuiltins, NoneReachesOutside) {
  for (const Dialect* dialect : all_dialects()) {
    called = 0;
    for (const BuiltinTable* table : dialect->library->tables) {
      EXPECT_EQ(escapes(*dialect, *table), std::vector<std::string>())
          << dialect->name << " " << table->package << ": give the table entry its `needs`";
    }
    EXPECT_GT(called, 10U) << dialect->name;
  }
}

Value read_a_file(Call& call) { return Value::string(read_file(std::string(call.text(0)))); }

Value run_a_program(Call& call) {
  return Value::integer(run_process({{std::string(call.text(0))}}).status);
}

Value make_a_socket(Call& /*call*/) { return Value::integer(::socket(AF_INET, SOCK_STREAM, 0)); }

Value get_a_variable(Call& call) {
  const char* value = std::getenv(std::string(call.text(0)).c_str());
  return Value::string(value != nullptr ? value : "");
}

TEST_F(SafeBuiltins, OneThatForgetsItsNeedsIsFound) {
  static constexpr Builtin kForgetful[] = {
      {.name = "careful", .arity = {1, 1}, .run = read_a_file, .needs = Access::kFiles},
      {.name = "read", .arity = {1, 1}, .run = read_a_file},
      {.name = "connect", .run = make_a_socket},
      {.name = "get", .arity = {1, 1}, .run = get_a_variable}};
  EXPECT_EQ(
      escapes(*all_dialects()[0], {kForgetful}),
      (std::vector<std::string>{"read: system call", "connect: system call", "get: environment"}));

  // Starting a program blocks all signals, so the kernel's SIGSYS is not ours to report.
  static constexpr Builtin kRunner[] = {{.name = "run", .arity = {1, 1}, .run = run_a_program}};
  EXPECT_EQ(escapes(*all_dialects()[0], {kRunner}).size(), 1U);
}

TEST_F(SafeMode, NoOtherScriptIsRead) {
  scratch.write("other.pg0", "print(\"swordfish\")");
  scratch.write("other.ego", "package other\nprint \"swordfish\"");
  scratch.write("other.emu", kSecret);
  expect_refusal("pg0", "#import(\"other.pg0\")");
  expect_refusal("pg0", "#import(\"other.ego\")");
  expect_refusal("ego", "import \"other\"");
  expect_refusal("ego", "import \"other.pg0\"");
  expect_refusal("emu", "<$ include \"other.emu\"");
  expect_refusal("emu", "<$ UseModule \"other.pg0\"");
  expect_refusal("emu", "<$ UseModule \"m\"");
}

TEST_F(SafeMode, RefusalHoldsHoweverABuiltinIsCalled) {
  expect_refusal("ego", "print os.Getenv(\"POLYSCRIPT_TEST_SECRET\")");
  expect_refusal("ego", "f := os.Getenv\nprint f(\"POLYSCRIPT_TEST_SECRET\")");
  expect_refusal("ego", "print eval(`os.Getenv(\"POLYSCRIPT_TEST_SECRET\")`)");
  expect_refusal("ego", "func f() { defer os.WriteFile(\"made\", \"x\", 0644) }\nf()");
  expect_refusal("ego", "go os.WriteFile(\"made\", \"x\", 0644)\ntime.Sleep(\"60s\")");
  expect_refusal("ega", "define(m, save(\"made\", \"x\")); m");
  expect_refusal("emu", "<$ exec \"touch made\"");
  EXPECT_FALSE(scratch.has("made"));
}

TEST_F(SafeMode, NoRequestIsSent) {
  expect_refusal("ego", fmt::format("rest.New().Get(\"{}\")", listener.url()));
  EXPECT_FALSE(listener.was_called());
}

TEST_F(SafeMode, NothingIsStored) {
  expect_refusal("ego", "profile.Set(\"key\", \"value\")");
  expect_refusal("pg0", "#import(\"lib/io.pg0\")\nsaveValue(\"key\", 1)");
  EXPECT_EQ(scratch.polyscript({"--safe", "--lang", "ega"}, "1\n").status, 0);
  EXPECT_FALSE(scratch.has("polyscript"));
}

TEST_F(SafeMode, PhoneIsLeftAlone) {
  scratch.write("phone/data/file", kSecret);
  const ProcessResult result = scratch.polyscript(
      {"--safe", "--device", "phone", "--lang", "edify", "-e", "delete(\"/data/file\")"});
  EXPECT_NE(result.errors.find("--safe"), std::string::npos) << result.errors;
  EXPECT_TRUE(scratch.has("phone/data/file"));
  EXPECT_FALSE(scratch.has("phone/tmp"));
  expect_refusal("edify", "stdout(read_file(\"/data/file\"))");
}

TEST_F(SafeMode, LoadedScriptIsConfinedToo) {
  scratch.write("helper.ego", "package helper\nfunc Peek(name string) { print os.Getenv(name) }");
  const ProcessResult result =
      scratch.polyscript({"--safe", "--load", "helper.ego", "--lang", "pg0", "-e",
                          "Peek(\"POLYSCRIPT_TEST_SECRET\")"});
  EXPECT_EQ(result.status, 1);
  EXPECT_EQ(result.output, "");
  EXPECT_NE(result.errors.find("--safe"), std::string::npos) << result.errors;
}

TEST_F(SafeMode, NativeModuleIsNotOpened) {
  scratch.write("module.so", "");
  const ProcessResult result =
      scratch.polyscript({"--safe", "--load", "module.so", "--lang", "pg0", "-e", "1"});
  EXPECT_EQ(result.status, 1);
  EXPECT_NE(result.errors.find("--safe"), std::string::npos) << result.errors;
}

}  // namespace
}  // namespace polyscript
