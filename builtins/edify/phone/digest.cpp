#include "builtins/edify/phone/digest.h"

#include <openssl/evp.h>

#include <array>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"
#include "core/host/shared_library.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

struct Crypto {
  SharedLibrary library{"libcrypto.so.3", "libssl3"};
  POLYSCRIPT_IMPORT(library, EVP_get_digestbyname);
  POLYSCRIPT_IMPORT(library, EVP_MD_CTX_new);
  POLYSCRIPT_IMPORT(library, EVP_MD_CTX_free);
  POLYSCRIPT_IMPORT(library, EVP_DigestInit_ex2);
  POLYSCRIPT_IMPORT(library, EVP_DigestUpdate);
  POLYSCRIPT_IMPORT(library, EVP_DigestFinal_ex);
};

const Crypto& crypto() {
  static const Crypto instance;
  return instance;
}

void check_crypto(int status) {
  if (status != 1) {
    throw Failure("libcrypto could not compute a digest");
  }
}

}  // namespace

Digest::Digest(std::string_view algorithm)
    : context_(crypto().EVP_MD_CTX_new(), crypto().EVP_MD_CTX_free) {
  const std::string name = ascii_lower(algorithm);
  if (name != "sha1" && name != "sha256" && name != "sha384" && name != "sha512") {
    throw Failure("unknown hash algorithm " + in_quotes(algorithm));
  }
  check_crypto(context_ == nullptr
                   ? 0
                   : crypto().EVP_DigestInit_ex2(
                         context_.get(), crypto().EVP_get_digestbyname(name.c_str()), nullptr));
}

void Digest::add(std::string_view bytes) {
  check_crypto(crypto().EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()));
}

std::string Digest::finish() {
  std::array<unsigned char, EVP_MAX_MD_SIZE> bytes{};
  unsigned size = 0;
  check_crypto(crypto().EVP_DigestFinal_ex(context_.get(), bytes.data(), &size));
  check_crypto(crypto().EVP_DigestInit_ex2(context_.get(), nullptr, nullptr));
  return {bytes.begin(), bytes.begin() + size};
}

std::string sha1_of(std::string_view bytes) {
  Digest digest;
  digest.add(bytes);
  return to_hex(digest.finish());
}

}  // namespace polyscript::phone
