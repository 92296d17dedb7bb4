/* libprimeherd: counts and lists primes, exactly. Link with -lprimeherd.

   Calls share no state, so any number of threads may make them at once. A call that takes options and an
   error accepts NULL for either. Intervals include both of their ends. Nothing here will be removed or
   change its meaning while the library is libprimeherd.so.1.

   A call needs 64 KiB of stack. It neither depends on the thread's floating-point environment nor changes it.
   It is no cancellation point, unless the progress function has one. */
#ifndef PRIMEHERD_H
#define PRIMEHERD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The number low + high * 2^64. */
typedef struct primeherd_uint128 {
  uint64_t low;
  uint64_t high;
} primeherd_uint128;

/* What every call returns. Unless it is PRIMEHERD_OK, the result is left as it was. */
typedef enum primeherd_status {
  PRIMEHERD_OK = 0,
  PRIMEHERD_INVALID = 1,   /* An argument is out of range, or the memory budget is too small for it. */
  PRIMEHERD_CANCELLED = 2, /* The progress function asked for it. */
  PRIMEHERD_NO_MEMORY = 3, /* The system refused memory that the budget allows. */
  PRIMEHERD_FAILED = 4     /* Anything else. */
} primeherd_status;

/* Written only by a call that fails: one line of UTF-8 that names the cause. */
typedef struct primeherd_error {
  char message[256];
} primeherd_error;

/* A field that is 0 takes its default. Options change the speed, never a result. */
typedef struct primeherd_options {
  /* Set to sizeof(primeherd_options), so that later versions can add fields. */
  size_t size;
  /* By default, all that the process is allowed. At most 4096. */
  uint64_t threads;
  /* A bound on all that the call allocates: at least 32 MiB. By default 2 GiB, or half of what the process is
     allowed if that is less. */
  uint64_t memory_bytes;
  /* Called on the calling thread about 20 times a second, so not at all by a brief call. The fraction rises
     from 0 towards 1. Return anything but 0 to cancel the call. Where the system allows no further thread, it
     is not called during a long step. */
  int (*progress)(double fraction, void* context);
  void* context;
} primeherd_options;

/* The library's version, such as "0.2.0". */
const char* primeherd_version(void);

/* The number of primes up to x, for x up to 10^30. */
primeherd_status primeherd_pi(primeherd_uint128 x, primeherd_uint128* count, const primeherd_options* options,
                              primeherd_error* error);

/* The nth prime, if it is at most 10^24. The first is 2. */
primeherd_status primeherd_nth(primeherd_uint128 n, primeherd_uint128* prime,
                               const primeherd_options* options, primeherd_error* error);

/* The number of primes in an interval that ends by 10^24. */
primeherd_status primeherd_count(primeherd_uint128 first, primeherd_uint128 last, primeherd_uint128* count,
                                 const primeherd_options* options, primeherd_error* error);

/* The number of prime tuplets whose smallest member lies in an interval that ends by 10^24. The pattern is
   offsets such as "0,2,6" or "(p, p+2, p+6)", or one of "twins", "cousins", "sexy", "triplets",
   "quadruplets", "quintuplets", "sextuplets", "septuplets" and "octuplets". */
primeherd_status primeherd_tuplets(const char* pattern, primeherd_uint128 first, primeherd_uint128 last,
                                   primeherd_uint128* count, const primeherd_options* options,
                                   primeherd_error* error);

/* An iterator over primes, in ascending order. One thread at a time may use it. */
typedef struct primeherd_primes primeherd_primes;

/* The primes base + offsets[i], for i below count. The sum never carries: a prime's low half is
   base.low + offsets[i], and its high half is base.high. */
typedef struct primeherd_batch {
  primeherd_uint128 base;
  const uint32_t* offsets;
  size_t count;
} primeherd_batch;

/* Makes an iterator over the primes from first to *last, which is at most 10^24. If last is NULL it has no
   end, and gives its first primes sooner. The options are copied, and hold for every batch. */
primeherd_status primeherd_primes_open(primeherd_uint128 first, const primeherd_uint128* last,
                                       primeherd_primes** primes, const primeherd_options* options,
                                       primeherd_error* error);

/* Gives the next primes, which are valid until the iterator is used again. A count of 0 marks the end. An
   iterator with no end returns PRIMEHERD_INVALID once it has given the last prime below 10^24. After a
   failure, cancelling included, the next call goes on from the same place. */
primeherd_status primeherd_primes_next(primeherd_primes* primes, primeherd_batch* batch,
                                       primeherd_error* error);

/* Frees an iterator. Accepts NULL. */
void primeherd_primes_close(primeherd_primes* primes);

#ifdef __cplusplus
}
#endif

#endif
