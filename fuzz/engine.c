// libFuzzer's side of the fuzzer. It hands each input to fuzz/worker.js, and reads back the counters of its branches.
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

void __sanitizer_cov_8bit_counters_init(uint8_t *start, uint8_t *end);
void __sanitizer_cov_pcs_init(const uintptr_t *start, const uintptr_t *end);

enum { WORKER_READS = 100, WORKER_WRITES = 101 };

static FILE *inputs, *answers;
static uint8_t *counters;
static uint32_t branches;

// The worker's command line follows libFuzzer's own flags.
int LLVMFuzzerInitialize(int *argc, char ***argv) {
  int down[2], up[2], words = atoi(getenv("WORKER_WORDS"));
  *argc -= words;
  if (pipe(down) || pipe(up)) exit(1);
  if (fork() == 0) {
    // A worker that hangs must not outlive us.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(down[0], WORKER_READS);
    dup2(up[1], WORKER_WRITES);
    execv((*argv)[*argc], *argv + *argc);
    _exit(1);
  }
  close(down[0]);
  close(up[1]);
  inputs = fdopen(down[1], "w");
  answers = fdopen(up[0], "r");
  if (fread(&branches, sizeof branches, 1, answers) != 1) exit(1);

  // libFuzzer wants an address and flags for each counter. Any distinct addresses will do.
  uintptr_t *table = calloc(2 * branches, sizeof *table);
  for (uint32_t at = 0; at < branches; at++) table[2 * at] = at + 1;
  counters = calloc(branches, 1);
  __sanitizer_cov_8bit_counters_init(counters, counters + branches);
  __sanitizer_cov_pcs_init(table, table + 2 * branches);
  return 0;
}

// A worker that finds a fault says so and exits. On our abort, libFuzzer keeps the input.
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  // libFuzzer's watch for hangs must not cut a read short.
  struct sigaction watch;
  sigaction(SIGALRM, NULL, &watch);
  watch.sa_flags |= SA_RESTART;
  sigaction(SIGALRM, &watch, NULL);

  uint32_t length = size;
  fwrite(&length, sizeof length, 1, inputs);
  fwrite(bytes, 1, size, inputs);
  fflush(inputs);
  if (fread(counters, 1, branches, answers) != branches) abort();
  return 0;
}
