// The simulated phone: the state that updater functions share. The functions themselves are in
// mounts.h, file_calls.h, image_calls.h, patch_calls.h, block_update.h and dynamic_partitions.h.
// Nothing in this folder knows the interpreter, and nothing in it runs a program.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "builtins/edify/phone/journal.h"
#include "builtins/edify/phone/package.h"
#include "builtins/edify/phone/properties.h"
#include "builtins/edify/phone/storage.h"

namespace polyscript::phone {

// Whoever runs the script.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void warn(const std::string& /*message*/) {}
  // How far the whole installation has come, from 0 to 1.
  virtual void show_progress(double /*fraction*/) {}
  // Called often during long work. To stop it, throw something other than a std::runtime_error.
  virtual void keep_going() {}
};

// Points and devices are paths with their links resolved.
struct MountTable {
  std::map<std::string, std::string> device_at;
  std::set<std::string> formatted_unseen;  // Devices whose next mount point is to be emptied.
};

struct PartitionGroups {
  std::map<std::string, uint64_t> limits;  // In bytes; 0 is none.
  std::map<std::string, std::string> group_of;
  std::set<std::string> removed;
  // Whether the script has cleared the table, so that nothing unknown can be in it.
  bool complete = false;
};

class Phone {
 public:
  // `observer` must outlive the phone. Throws std::runtime_error if the folder cannot be used.
  Phone(Observer& observer, const std::optional<std::string>& device_folder)
      : storage(device_folder), observer_(observer) {}

  Storage storage;
  std::unique_ptr<Package> package = std::make_unique<Package>();
  Properties properties;
  MountTable mounts;
  PartitionGroups groups;
  CallSite site;
  bool has_run_program = false;

  const Journal& journal() const { return journal_; }
  void record(Action action);
  // The call goes on, or has failed. Both are recorded and shown.
  void warn(const std::string& message);
  void report_failure(const std::string& message);
  void keep_going() { observer_.keep_going(); }

  std::string property(std::string_view key);

  // The bar is filled in stages. Each takes a share of the whole and ends the stage before it.
  void begin_stage(double share);
  void set_stage_progress(double fraction);

 private:
  Observer& observer_;
  Journal journal_;
  double stage_start_ = 0;
  std::optional<double> stage_share_;
};

// Passes bytes through, and lets the observer stop a long copy.
class WatchedReader final : public Reader {
 public:
  WatchedReader(Phone& phone, Reader& source) : phone_(phone), source_(source) {}
  size_t read(char* bytes, size_t count) override;

 private:
  Phone& phone_;
  Reader& source_;
};

}  // namespace polyscript::phone
