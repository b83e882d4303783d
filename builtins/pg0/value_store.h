// What saveValue keeps between runs: one JSON file for each script. docs/pg0.md gives the format.
#pragma once

#include <string>
#include <string_view>

#include "core/host/host.h"
#include "core/values/value.h"

namespace polyscript::pg0 {

// Each call reads the file afresh. One that cannot be understood is an error, and is left alone.
class ValueStore {
 public:
  ValueStore(const Host& host, std::string script_path)
      : host_(host), script_path_(std::move(script_path)) {}

  // The integer 0 for a key that is absent.
  Value load(const std::string& key) const;
  // nil removes the key.
  void save(const std::string& key, const Value& value) const;

 private:
  std::string path(bool create) const;

  const Host& host_;
  std::string script_path_;
};

}  // namespace polyscript::pg0
