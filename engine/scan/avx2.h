#pragma once

// For functions that only the avx2 and avx512 kernels call.
#define SHIFTWORK_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
