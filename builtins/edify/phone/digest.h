// Message digests, on libcrypto.
#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace polyscript::phone {

class Digest {
 public:
  // sha1, sha256, sha384 or sha512, in any letter case. Another name throws Failure.
  explicit Digest(std::string_view algorithm = "sha1");

  void add(std::string_view bytes);
  // The raw digest of what was added. The object is then ready for the next message.
  std::string finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

// In lower-case hexadecimal.
std::string sha1_of(std::string_view bytes);

}  // namespace polyscript::phone
