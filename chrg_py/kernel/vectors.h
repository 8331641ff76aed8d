/* The loops that want vector instructions. */
#include <stdint.h>
#include <string.h>

/* On x86-64 with glibc the loader picks the widest version that the processor has. Elsewhere there
   is one version, with the instructions that every processor of its kind has. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#if __GNUC__ >= 12
#define FOR_EACH_PROCESSOR __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), unused))
#else
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default"), unused))
#endif
#else
#define FOR_EACH_PROCESSOR
#endif

#ifdef __GNUC__
#define prefetch(address) __builtin_prefetch(address)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define prefetch(address) ((void)0)
#define ALWAYS_INLINE __forceinline
#endif

#if defined(__GNUC__) && !defined(__clang__)
/* This would merge the loops over rows into those over lanes, which then stay scalar. */
#pragma GCC optimize("no-loop-unroll-and-jam")
#endif

enum { LANES = 32 };

/* With a constant count, compilers keep `sums` in vector registers. */
static ALWAYS_INLINE void add_row(int16_t *__restrict sums, const signed char *__restrict row, int count)
{
    for (int lane = 0; lane < count; lane++) sums[lane] += row[lane];
}

static ALWAYS_INLINE void activate_lanes(
    signed char **rows, int count, const int16_t *thresholds, int first, int lanes, int16_t *hidden)
{
    int16_t sums[LANES];
    memcpy(sums, thresholds + first, lanes * sizeof(int16_t));
    for (int row = 0; row < count; row++) add_row(sums, rows[row] + first, lanes);
    for (int lane = 0; lane < lanes; lane++) sums[lane] = sums[lane] > 0 ? sums[lane] : 0;
    memcpy(hidden + first, sums, lanes * sizeof(int16_t));
}

/* A hidden layer: the thresholds plus some rows of weights, with negative sums made 0. */
FOR_EACH_PROCESSOR static void activate(
    signed char **rows, int count, const int16_t *thresholds, int width, int16_t *hidden)
{
    int first = 0;
    for (; first + LANES <= width; first += LANES)
        activate_lanes(rows, count, thresholds, first, LANES, hidden);
    if (first < width) activate_lanes(rows, count, thresholds, first, width - first, hidden);
}

FOR_EACH_PROCESSOR static int32_t dot(const int16_t *hidden, const int16_t *weights, int width)
{
    int32_t sum = 0;
    for (int unit = 0; unit < width; unit++) sum += hidden[unit] * weights[unit];
    return sum;
}

static ALWAYS_INLINE void spread_rows(
    int16_t *sums, int width, const signed char *table, size_t slot_size, int slots,
    const uint16_t *places, const uint16_t *numbers, int count)
{
    for (int slot = 0; slot < slots; slot++, table += slot_size, sums -= width)
        for (int one = 0; one < count; one++)
            add_row(sums + places[one] * width, table + numbers[one] * width, width);
}

/* Adds the rows that `numbers` pick to the sums at their `places`. Each further slot has a table of
   its own, and adds one place earlier. */
FOR_EACH_PROCESSOR static void spread(
    int16_t *sums, int width, const signed char *table, size_t slot_size, int slots,
    const uint16_t *places, const uint16_t *numbers, int count)
{
    if (width == LANES) spread_rows(sums, LANES, table, slot_size, slots, places, numbers, count);
    else spread_rows(sums, width, table, slot_size, slots, places, numbers, count);
}

static ALWAYS_INLINE void conclude_rows(
    const int16_t *sums, int width, const int16_t *thresholds, const int16_t *outputs, int count,
    int32_t *totals)
{
    for (int place = 0; place < count; place++, sums += width) {
        int32_t total = 0;
#pragma GCC unroll 1
        for (int unit = 0; unit < width; unit++) {
            int16_t sum = sums[unit] + thresholds[unit];
            total += (int16_t)(sum > 0 ? sum : 0) * outputs[unit];
        }
        totals[place] = total;
    }
}

/* Turns the sums at each of some places into the one output of their hidden layer. */
FOR_EACH_PROCESSOR static void conclude(
    const int16_t *sums, int width, const int16_t *thresholds, const int16_t *outputs, int count,
    int32_t *totals)
{
    if (width == LANES) conclude_rows(sums, LANES, thresholds, outputs, count, totals);
    else conclude_rows(sums, width, thresholds, outputs, count, totals);
}

/* One layer of the tagger: each unit of the middle word of a window gains what it makes of them
   all. The weights are bytes that have been widened, so that the sums cannot overflow. */
FOR_EACH_PROCESSOR static void refine(
    const int16_t *window, int size, const int16_t *weights, const int32_t *constants, int width,
    int16_t *hidden)
{
    /* Four units at a time read the window once. Beyond the last unit, they repeat it. */
    for (int first = 0; first < width; first += 4) {
        const int16_t *rows[4];
        int32_t sums[4] = {0};
        for (int one = 0; one < 4; one++)
            rows[one] = weights + (first + one < width ? first + one : first) * size;
        for (int input = 0; input < size; input++)
            for (int one = 0; one < 4; one++) sums[one] += window[input] * rows[one][input];
        for (int unit = first; unit < first + 4 && unit < width; unit++) {
            int64_t gain = (int64_t)sums[unit - first] + constants[2 * unit];
            gain *= constants[2 * unit + 1];
            int64_t value = window[(size - width) / 2 + unit] + (gain > 0 ? gain >> 24 : 0);
            hidden[unit] = value < INT16_MAX ? value : INT16_MAX;
        }
    }
}
