// SPDX-License-Identifier: GPL-3.0-or-later
#include "resting.h"

#include <gnuradio/ifc/file/claim.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <set>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace gr::ifc::file {

namespace {

namespace fs = std::filesystem;

struct rest_list {
    std::mutex mutex; //!< also makes each look at a file's users one step with its result
    std::set<int> descriptors;
};

//! Never destroyed, since a block may outlive the statics.
rest_list& at_rest()
{
    static auto* const list = new rest_list;
    return *list;
}

void require_of_system(bool succeeded, const std::string& path)
{
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + path);
    }
}

bool same_file(const struct stat& a, const struct stat& b)
{
    return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

//! Such a path asks for the very file that a descriptor has open.
bool names_a_descriptor(const std::string& path)
{
    return path.rfind("/dev/std", 0) == 0 || path.rfind("/dev/fd/", 0) == 0 ||
           path.rfind("/proc/", 0) == 0;
}

struct file_users {
    bool reading = false;
    bool writing = false;
    //! At rest, or open both ways, which is how a temporary file is held.
    bool holding = false;
};

//! The descriptors of this process, but for \p own. Hold the mutex.
file_users users_of(const struct stat& file, const std::string& path, int own)
{
    file_users users;
    if (!S_ISREG(file.st_mode)) {
        return users;
    }
    std::error_code unlisted;
    for (fs::directory_iterator entry("/dev/fd", unlisted), end; entry != end;
         entry.increment(unlisted)) {
        const auto other =
            static_cast<int>(std::strtol(entry->path().filename().c_str(), nullptr, 10));
        struct stat status = {};
        if (other == own || fstat(other, &status) != 0 || !same_file(status, file)) {
            continue;
        }
        const int access = fcntl(other, F_GETFL) & O_ACCMODE;
        const bool active = at_rest().descriptors.count(other) == 0;
        if (active && access == O_RDONLY) {
            users.reading = true;
        } else if (!names_a_descriptor(path)) {
            (active && access == O_WRONLY ? users.writing : users.holding) = true;
        }
    }
    return users;
}

void refuse_if(bool busy, const std::string& path, const std::string& doing)
{
    if (busy) {
        throw std::system_error(EBUSY,
                                std::generic_category(),
                                "cannot replace " + path + ", which this program is " +
                                    doing + "; write under another name");
    }
}

//! Returns whether something holds contents that emptying the file would take from it.
bool check_users(int own, const std::string& path)
{
    struct stat status = {};
    require_of_system(fstat(own, &status) == 0, path);
    const file_users users = users_of(status, path, own);
    refuse_if(users.writing, path, "writing");
    refuse_if(users.reading && status.st_size > 0, path, "reading");
    return users.holding && status.st_size > 0;
}

bool is_at(int descriptor, const std::string& path)
{
    struct stat opened = {};
    struct stat named = {};
    return fstat(descriptor, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
           same_file(opened, named);
}

int open_unspoilt(const std::string& path)
{
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    require_of_system(descriptor >= 0, path);
    return descriptor;
}

//! Put an empty file with the same permissions in the place of the one at \p path.
void renew(const std::string& path)
{
    const fs::path target = fs::canonical(path); // a symbolic link is written through
    std::string fresh = (target.parent_path() / ".ifc.XXXXXX").string();
    const int descriptor = mkstemp(fresh.data());
    require_of_system(descriptor >= 0, path);
    ::close(descriptor);
    try {
        hand_on_permissions(path, fresh);
        fs::rename(fresh, target);
    } catch (const std::system_error&) {
        ::unlink(fresh.c_str());
        throw;
    }
}

//! With such a list, the mode's bits for the group are only a mask.
void hand_on_access_list([[maybe_unused]] const std::string& path,
                         [[maybe_unused]] const std::string& successor)
{
#ifdef __linux__
    const char* const name = "system.posix_acl_access";
    std::string list(1 << 16, '\0');
    const ssize_t size = getxattr(path.c_str(), name, list.data(), list.size());
    if (size > 0) {
        setxattr(successor.c_str(), name, list.data(), size, 0);
    } else {
        removexattr(successor.c_str(), name); // the folder's default
    }
#endif
}

} // namespace

void set_resting(int descriptor, bool resting)
{
    const std::lock_guard held(at_rest().mutex);
    if (resting) {
        at_rest().descriptors.insert(descriptor);
    } else {
        at_rest().descriptors.erase(descriptor);
    }
}

bool wake_writer(int descriptor, const std::string& path)
{
    const std::lock_guard held(at_rest().mutex);
    struct stat status = {};
    require_of_system(fstat(descriptor, &status) == 0, path);
    if (S_ISREG(status.st_mode) && status.st_nlink == 0 && !is_at(descriptor, path)) {
        return false;
    }
    refuse_if(users_of(status, path, descriptor).writing, path, "writing");
    at_rest().descriptors.erase(descriptor);
    return true;
}

claim::claim(std::string path) : d_path(std::move(path))
{
    if (d_path.find('\0') != std::string::npos) {
        throw std::invalid_argument("a file's name cannot have a null character");
    }
    if (std::error_code absent; fs::is_other(d_path, absent)) {
        d_descriptor = open_unspoilt(d_path); // a pipe waits here for its reader
        return;
    }
    const std::lock_guard held(at_rest().mutex);
    const int descriptor = open_unspoilt(d_path);
    try {
        check_users(descriptor, d_path);
    } catch (const std::system_error&) {
        ::close(descriptor);
        throw;
    }
    d_descriptor = descriptor;
}

claim::~claim()
{
    if (d_descriptor >= 0) {
        ::close(d_descriptor);
    }
}

bool claim::is_file() const
{
    struct stat status = {};
    return fstat(d_descriptor, &status) == 0 && S_ISREG(status.st_mode);
}

int claim::take()
{
    if (is_file()) {
        const std::lock_guard held(at_rest().mutex);
        if (!is_at(d_descriptor, d_path)) {
            ::close(std::exchange(d_descriptor, open_unspoilt(d_path)));
        }
        if (check_users(d_descriptor, d_path)) {
            renew(d_path);
            ::close(std::exchange(d_descriptor, open_unspoilt(d_path)));
        }
        require_of_system(ftruncate(d_descriptor, 0) == 0, d_path);
    }
    return std::exchange(d_descriptor, -1);
}

void require_unwritten(const std::string& path)
{
    const std::lock_guard held(at_rest().mutex);
    struct stat status = {};
    refuse_if(stat(path.c_str(), &status) == 0 && users_of(status, path, -1).writing,
              path,
              "writing");
}

void hand_on_permissions(const std::string& path, const std::string& successor)
{
    struct stat old = {};
    require_of_system(stat(path.c_str(), &old) == 0, path);
    const char* const name = successor.c_str();
    mode_t mode = old.st_mode & 07777;
    if (chown(name, old.st_uid, old.st_gid) != 0 &&
        chown(name, static_cast<uid_t>(-1), old.st_gid) != 0) {
        // Another group must not gain what the old one had.
        mode &= ~static_cast<mode_t>(S_IRWXG) | (mode & S_IRWXO) << 3;
    }
    hand_on_access_list(path, successor);
    // FAT, and the like, have no permissions to set.
    require_of_system(chmod(name, mode) == 0 || errno == EPERM || errno == ENOTSUP ||
                          errno == ENOSYS,
                      path);
}

} // namespace gr::ifc::file
