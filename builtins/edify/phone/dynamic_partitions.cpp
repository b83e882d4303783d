#include "builtins/edify/phone/dynamic_partitions.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <climits>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/sizes.h"
#include "builtins/edify/phone/words.h"
#include "core/source/text.h"

namespace polyscript::phone {
namespace {

constexpr std::string_view kMapperFolder = "/dev/block/mapper";

std::string mapper_path(std::string_view name) {
  if (name.empty() || name == "." || name == ".." || name.size() > NAME_MAX ||
      name.find_first_of(std::string_view("/\0", 2)) != std::string_view::npos) {
    throw Failure(in_quotes(name) + " is not a valid name for a partition");
  }
  return join_path(kMapperFolder, name);
}

// The partition table while a list is tried out on it. The phone is untouched until commit().
class Plan {
 public:
  explicit Plan(Phone& phone) : phone_(phone), groups_(phone.groups) {
    const Root& root = phone.storage.root();
    if (const std::optional<Place> folder = root.find(kMapperFolder)) {
      folder->for_each_child([&](const Place& child) {
        const std::optional<Place> file = root.find(child.path());
        if (file && file->kind() == Place::Kind::kFile) {
          const uint64_t size = file->open_to_read().size();
          before_.emplace(file_name_of(child.path()), Partition{size, size});
        }
      });
    }
    partitions_ = before_;
  }

  void perform(const std::vector<std::string_view>& words) {
    struct Operation {
      std::string_view name;
      size_t operands;
      void (Plan::*run)(const std::string&, const std::string&);
    };
    static constexpr std::array<Operation, 8> kOperations = {{
        {"add", 2, &Plan::add},
        {"resize", 2, &Plan::resize},
        {"remove", 1, &Plan::remove},
        {"move", 2, &Plan::move},
        {"add_group", 2, &Plan::add_group},
        {"resize_group", 2, &Plan::resize_group},
        {"remove_group", 1, &Plan::remove_group},
        {"remove_all_groups", 0, &Plan::remove_all_groups},
    }};
    const auto operation =
        std::find_if(kOperations.begin(), kOperations.end(),
                     [&](const Operation& known) { return known.name == words[0]; });
    if (operation == kOperations.end()) {
      throw Failure("there is no such operation");
    }
    if (words.size() != operation->operands + 1) {
      throw Failure("it takes " + count_of(operation->operands, "operand"));
    }
    const auto operand = [&](size_t at) { return std::string(at < words.size() ? words[at] : ""); };
    (this->*operation->run)(operand(1), operand(2));
  }

  void commit() {
    const Root& root = phone_.storage.root();
    for (const auto& [name, partition] : before_) {
      if (!partitions_.contains(name)) {
        root.resolve(mapper_path(name), {.follow_last_link = false}).remove();
        phone_.record({ActionKind::kPartition, name, "(removed)", {{"removed", true}}});
      }
    }
    for (const auto& [name, partition] : partitions_) {
      if (partition.changed) {
        store(name, partition);
      }
    }
    phone_.groups = groups_;
  }

 private:
  struct Partition {
    uint64_t size = 0;
    uint64_t kept = 0;  // How many of its old bytes survive.
    bool changed = false;
  };

  void store(const std::string& name, const Partition& partition) {
    const Place place = phone_.storage.root().resolve(mapper_path(name), {.make_parents = true});
    if (partition.kept == 0) {
      place.replace([&](SparseFile& file) { file.resize(partition.size); });
    } else {
      SparseFile file = place.open_to_update();
      file.resize(partition.kept);
      file.resize(partition.size);
    }
    Action action{ActionKind::kPartition,
                  name,
                  "(" + in_units(partition.size) + ")",
                  {{"removed", false}, {"bytes", partition.size}}};
    if (const auto group = groups_.group_of.find(name); group != groups_.group_of.end()) {
      action.details.emplace_back("group", group->second);
    }
    phone_.record(std::move(action));
  }

  Partition& partition(const std::string& name) {
    mapper_path(name);
    const bool appears =
        phone_.storage.is_throwaway() && !groups_.complete && !removed_.contains(name);
    if (!appears && !partitions_.contains(name)) {
      throw Failure("there is no partition " + in_quotes(name));
    }
    Partition& found = partitions_[name];
    found.changed = true;
    return found;
  }

  uint64_t& limit_of(const std::string& group) {
    if (!groups_.limits.contains(group) && (groups_.complete || groups_.removed.contains(group))) {
      throw Failure("there is no group " + in_quotes(group));
    }
    return groups_.limits[group];
  }

  void add(const std::string& name, const std::string& group) {
    mapper_path(name);
    limit_of(group);
    if (!partitions_.emplace(name, Partition{.changed = true}).second) {
      throw Failure(fmt::format("the partition {} exists already", in_quotes(name)));
    }
    groups_.group_of[name] = group;
  }

  void resize(const std::string& name, const std::string& size_text) {
    Partition& resized = partition(name);
    const uint64_t size = count_from(size_text, "the size");
    check_size(size, kMaxPartitionBytes, "the partition");
    const bool grows = size > resized.size;
    resized.size = size;
    resized.kept = std::min(resized.kept, size);
    if (const auto group = groups_.group_of.find(name); grows && group != groups_.group_of.end()) {
      check_fit(group->second);
    }
  }

  void check_fit(const std::string& group) {
    uint64_t total = 0;
    for (const auto& [name, its_group] : groups_.group_of) {
      const auto member = partitions_.find(name);
      total += its_group == group && member != partitions_.end() ? member->second.size : 0;
    }
    if (const uint64_t limit = limit_of(group); limit != 0 && total > limit) {
      throw Failure(fmt::format("the group {} would hold {} bytes, but its limit is {}",
                                in_quotes(group), total, limit));
    }
  }

  void remove(const std::string& name, const std::string& /*none*/) {
    partitions_.erase(name);
    groups_.group_of.erase(name);
    removed_.insert(name);
  }

  void move(const std::string& name, const std::string& group) {
    partition(name);
    limit_of(group);
    groups_.group_of[name] = group;
  }

  void add_group(const std::string& group, const std::string& limit) {
    if (!groups_.limits.emplace(group, count_from(limit, "the limit")).second) {
      throw Failure(fmt::format("the group {} exists already", in_quotes(group)));
    }
  }

  void resize_group(const std::string& group, const std::string& limit) {
    limit_of(group) = count_from(limit, "the limit");
  }

  void remove_group(const std::string& group, const std::string& /*none*/) {
    for (const auto& [name, its_group] : groups_.group_of) {
      if (its_group == group) {
        throw Failure(
            fmt::format("the group {} still holds {}", in_quotes(group), in_quotes(name)));
      }
    }
    groups_.limits.erase(group);
    groups_.removed.insert(group);
  }

  void remove_all_groups(const std::string& /*none*/, const std::string& /*none*/) {
    partitions_.clear();
    groups_ = {.complete = true};
  }

  Phone& phone_;
  PartitionGroups groups_;
  std::map<std::string, Partition> before_;
  std::map<std::string, Partition> partitions_;
  std::set<std::string> removed_;
};

}  // namespace

std::string map_partition(Phone& phone, std::string_view name) {
  std::string path = mapper_path(name);
  if (!phone.storage.root().find(path)) {
    if (!phone.storage.is_throwaway()) {
      throw Failure("the phone has no logical partition " + in_quotes(name));
    }
    if (phone.groups.complete) {
      phone.warn(fmt::format("the operation list left no partition {}, so a phone could not map it",
                             in_quotes(name)));
    }
  }
  phone.storage.device(path);
  return path;
}

void update_dynamic_partitions(Phone& phone, std::string_view operations) {
  Plan plan(phone);
  for (size_t number = 1; !operations.empty(); ++number) {
    phone.keep_going();
    std::string_view line = take_until(operations, '\n');
    line = trim(take_until(line, '#'));
    try {
      if (!line.empty()) {
        plan.perform(split(line, ' '));
      }
    } catch (const Failure& failure) {
      throw Failure(fmt::format("line {} of the operation list ({}): {}", number, printable(line),
                                failure.what()));
    }
  }
  plan.commit();
}

}  // namespace polyscript::phone
