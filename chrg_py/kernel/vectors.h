/* The loops that want vector instructions. They are plain C, which compilers vectorise. */
#include <stdint.h>

/* On x86-64 with glibc the loader picks the widest version that the processor has. Elsewhere there
   is one version, with the instructions that every processor of its kind has. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default"), unused))
#else
#define FOR_EACH_PROCESSOR
#endif

#ifdef __GNUC__
#define prefetch(address) __builtin_prefetch(address)
#else
#define prefetch(address) ((void)0)
#endif

enum { LANES = 32 };

/* A hidden layer: the thresholds plus some rows of weights, with negative sums made 0. */
FOR_EACH_PROCESSOR static void activate(
    signed char **rows, int count, const int16_t *thresholds, int width, int16_t *hidden)
{
    int first = 0;
    for (; first + LANES <= width; first += LANES) {
        int16_t sums[LANES];
        for (int lane = 0; lane < LANES; lane++) sums[lane] = thresholds[first + lane];
        for (int row = 0; row < count; row++) {
            const signed char *weights = rows[row] + first;
#pragma GCC unroll 0
            for (int lane = 0; lane < LANES; lane++) sums[lane] += weights[lane];
        }
        for (int lane = 0; lane < LANES; lane++) hidden[first + lane] = sums[lane] > 0 ? sums[lane] : 0;
    }
    for (; first < width; first++) {
        int16_t sum = thresholds[first];
        for (int row = 0; row < count; row++) sum += rows[row][first];
        hidden[first] = sum > 0 ? sum : 0;
    }
}

FOR_EACH_PROCESSOR static int32_t dot(const int16_t *hidden, const int16_t *weights, int width)
{
    int32_t sum = 0;
    for (int unit = 0; unit < width; unit++) sum += hidden[unit] * weights[unit];
    return sum;
}
