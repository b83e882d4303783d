#include "builtins/edify/phone/mounts.h"

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/words.h"

namespace polyscript::phone {
namespace {

// A point stays mounted even if the script removes its directory.
std::string resolved_point(Phone& phone, std::string_view point) {
  const std::optional<Place> place = phone.storage.root().find(point);
  return place ? place->path() : normal_path(point);
}

void empty_directory(Phone& phone, std::string_view point) {
  const std::optional<Place> place = phone.storage.root().find(point);
  if (place && place->is_root()) {
    phone.warn("the root directory is left as it is");
  } else if (place) {
    place->for_each_child([](const Place& child) { child.remove(); });
  }
}

}  // namespace

void mount(Phone& phone, std::string_view type, std::string_view location, std::string_view point) {
  const std::string device = phone.storage.device(location).path();
  if (is_mounted(phone, point)) {
    throw Failure(in_quotes(point) + " is already mounted");
  }
  const std::string folder = phone.storage.root().make_folder(point).path();
  if (phone.mounts.formatted_unseen.erase(device) != 0) {
    empty_directory(phone, folder);
  }
  phone.mounts.device_at[folder] = device;
  phone.record({ActionKind::kMount,
                folder,
                "from " + device_path(location),
                {{"device", device_path(location)}, {"type", std::string(type)}}});
}

bool is_mounted(Phone& phone, std::string_view point) {
  return phone.mounts.device_at.contains(resolved_point(phone, point));
}

void unmount(Phone& phone, std::string_view point) {
  const std::string folder = resolved_point(phone, point);
  if (phone.mounts.device_at.erase(folder) == 0) {
    throw Failure(in_quotes(point) + " is not mounted" +
                  (phone.has_run_program ? " (a program may have mounted it on a phone)"
                                         : " (from Android 8, this aborts on a phone)"));
  }
  phone.record({ActionKind::kUnmount, folder});
}

void format(Phone& phone, std::string_view type, std::string_view location,
            std::string_view point) {
  const std::string device = phone.storage.device(location).path();
  std::vector<std::string> points;
  if (!point.empty()) {
    points.emplace_back(point);
  } else {
    for (const auto& [folder, mounted] : phone.mounts.device_at) {
      if (mounted == device) {
        points.push_back(folder);
      }
    }
  }
  for (const std::string& folder : points) {
    empty_directory(phone, folder);
  }
  if (points.empty()) {
    phone.mounts.formatted_unseen.insert(device);
  }
  phone.record({ActionKind::kFormat,
                device_path(location),
                points.empty() ? "" : "(" + points.front() + ")",
                {{"type", std::string(type)}, {"emptied", points}}});
}

}  // namespace polyscript::phone
