/* A program of a user's, which calls every name that the library's first release had. It never changes. */
#include <inttypes.h>
#include <primeherd.h>
#include <stdio.h>

static primeherd_uint128 result;
static primeherd_error error;

static primeherd_uint128 number(uint64_t high, uint64_t low) {
  const primeherd_uint128 value = {low, high};
  return value;
}

static void show(const char* question, primeherd_status status) {
  printf("%s: status %d, %" PRIu64 " %" PRIu64 ", %s\n", question, (int)status, result.high, result.low,
         error.message[0] ? "a message" : "no message");
  error.message[0] = '\0';
}

static int cancel(double fraction, void* context) { return fraction >= 0 && ++*(int*)context == 2; }

static void list(primeherd_uint128 first, const primeherd_uint128* last, size_t most) {
  primeherd_primes* primes = NULL;
  primeherd_batch batch;
  primeherd_status status = primeherd_primes_open(first, last, &primes, NULL, &error);
  while (status == PRIMEHERD_OK && most > 0) {
    status = primeherd_primes_next(primes, &batch, &error);
    if (status != PRIMEHERD_OK || batch.count == 0) break;
    for (size_t i = 0; i < batch.count && most > 0; ++i, --most)
      printf("%" PRIu64 ":%" PRIu64 " ", batch.base.high, batch.base.low + batch.offsets[i]);
  }
  show("list", status);
  primeherd_primes_close(primes);
}

int main(void) {
  int reports = 0;
  const primeherd_options two = {sizeof two, 2, 64 << 20, NULL, NULL};
  const primeherd_options watched = {sizeof watched, 1, 0, cancel, &reports};
  const primeherd_options starved = {sizeof starved, 0, 1, NULL, NULL};
  const primeherd_uint128 zero = number(0, 0), million = number(0, 1000000), above = number(1, 100);
  const char* const patterns[] = {"twins", "cousins", "triplets", "quadruplets", "quintuplets", "sextuplets",
                                  "0, 6",  "0,2,4",   "0",        "2,4",         "nonsense"};
  printf("%s\n", primeherd_version());
  printf("%d %d %d %d\n", PRIMEHERD_INVALID, PRIMEHERD_CANCELLED, PRIMEHERD_NO_MEMORY, PRIMEHERD_FAILED);
  show("pi", primeherd_pi(number(0, 1000000000000), &result, &two, &error));
  show("nth", primeherd_nth(million, &result, NULL, NULL));
  show("count", primeherd_count(number(0, UINT64_MAX - 1000), above, &result, &two, &error));
  for (size_t i = 0; i < sizeof patterns / sizeof *patterns; ++i)
    show(patterns[i], primeherd_tuplets(patterns[i], zero, million, &result, NULL, &error));
  show("nth 0", primeherd_nth(zero, &result, NULL, &error));
  show("backwards", primeherd_count(million, zero, &result, NULL, &error));
  show("starved", primeherd_pi(million, &result, &starved, &error));
  show("cancelled", primeherd_pi(number(100, 0), &result, &watched, &error));
  list(zero, NULL, 10);
  list(number(0, UINT64_MAX - 100), &above, 100);
  list(above, &million, 1);
  return 0;
}
