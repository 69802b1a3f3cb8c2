// Runs before the .NET runtime starts, which would abort on such a processor without saying what to do.
#ifdef NEEDS_X86_64_V3
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void check_processor(void)
{
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma"))
        return;
    fputs("error: this haplotint was built for processors with AVX2 (x86-64-v3), and this one has none. "
          "Build it here, or anywhere with HAPLOTINT_CPU=portable.\n", stderr);
    exit(1);
}
#endif
