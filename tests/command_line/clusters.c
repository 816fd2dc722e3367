/* Loaded into bustree by clusters.rs, to make system calls fail as they do on other systems. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Sets errno to the number in an environment variable, and says whether that variable is set. */
static int fails(const char *variable) {
    const char *code = getenv(variable);
    if (code) errno = atoi(code);
    return code != NULL;
}

int flock(int file, int operation) {
    /* An index is given this kind of lock as it is opened. Report whether a writer could get in.
       The store's lock files are given it too, but they are empty. */
    const char *watched = getenv("WATCHED_LOCK");
    struct stat found;
    if (watched && operation == (LOCK_SH | LOCK_NB) && fstat(file, &found) == 0 && found.st_size > 0) {
        int lock = open(watched, O_RDWR);
        fputs(syscall(SYS_flock, lock, LOCK_EX | LOCK_NB) ? "lock is held\n" : "lock is free\n", stderr);
        close(lock);
    }
    /* Only on Linux does redb try a flock and release it, which would hide the conflict below. */
    if (getenv("LOCKS_CONFLICT") && operation == (LOCK_EX | LOCK_NB)) return errno = ENOSYS, -1;
    return fails("LOCK_ERROR") ? -1 : syscall(SYS_flock, file, operation);
}

/* Whether anyone, this process included, holds an exclusive flock on an open file. */
static int has_flock(int file) {
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    int other = open(path, O_RDONLY);
    int is_refused = syscall(SYS_flock, other, LOCK_SH | LOCK_NB);
    close(other);
    return is_refused;
}

/* redb takes its byte-range locks through this function, and not through fcntl. */
long syscall(long number, ...) {
    long arguments[6];
    va_list rest;
    va_start(rest, number);
    for (int i = 0; i < 6; i++) arguments[i] = va_arg(rest, long);
    va_end(rest);
    int file = arguments[0], command = arguments[1];
    if (number == SYS_fcntl && (command == F_OFD_SETLK || command == F_OFD_SETLKW || command == F_OFD_GETLK)) {
        if (fails("LOCK_ERROR")) return -1;
        /* On macOS a byte-range lock conflicts with a flock, even one of the same process. */
        if (getenv("LOCKS_CONFLICT") && command == F_OFD_SETLK && has_flock(file)) return errno = EAGAIN, -1;
    }
    __typeof__(syscall) *call = dlsym(RTLD_NEXT, "syscall");
    return call(number, arguments[0], arguments[1], arguments[2], arguments[3], arguments[4], arguments[5]);
}

/* Rust's own syncs come here, and stand for the full sync of macOS. A plain fsync by rustix does not. */
int fsync(int file) { return fails("SYNC_ERROR") ? -1 : syscall(SYS_fsync, file); }
int fdatasync(int file) { return fsync(file); }

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument) {
    static int started;
    const char *limit = getenv("THREAD_LIMIT");
    if (limit && __atomic_fetch_add(&started, 1, __ATOMIC_RELAXED) >= atoi(limit)) return EAGAIN;
    if (limit) fputs("thread started\n", stderr);
    __typeof__(pthread_create) *create = dlsym(RTLD_NEXT, "pthread_create");
    return create(thread, attributes, run, argument);
}
