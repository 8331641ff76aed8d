/* The loops that want vector instructions. */
#include <stdint.h>
#include <string.h>

/* On x86-64 with glibc the loader picks the widest version that the processor has. Elsewhere there
   is one version, with the instructions that every processor of its kind has. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("avx2", "default"), unused))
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

/* One input of a network: at each place, `numbers` picks a row of `table`. */
typedef struct {
    const signed char *table;
    const uint16_t *numbers;
} Input;

/* With a constant count, compilers keep `sums` in vector registers. */
static ALWAYS_INLINE void add_row(int16_t *sums, const signed char *row, int count)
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

static ALWAYS_INLINE void run_lanes(
    const Input *inputs, int count, const int16_t *thresholds, const int16_t *outputs,
    size_t width, int first, int lanes, int places, int32_t *totals)
{
    for (int place = 0; place < places; place++) {
        int16_t sums[LANES];
        int32_t total = 0;
        memcpy(sums, thresholds + first, lanes * sizeof(int16_t));
        for (const Input *input = inputs; input < inputs + count; input++)
            add_row(sums, input->table + input->numbers[place] * width + first, lanes);
        for (int lane = 0; lane < lanes; lane++)
            total += (int16_t)(sums[lane] > 0 ? sums[lane] : 0) * outputs[first + lane];
        totals[place] += total;
    }
}

/* Adds to `totals` the one output of a network with one hidden layer, at each of some places. */
FOR_EACH_PROCESSOR static void run_network(
    const Input *inputs, int count, const int16_t *thresholds, const int16_t *outputs,
    int width, int places, int32_t *totals)
{
    if (width == LANES) {
        run_lanes(inputs, count, thresholds, outputs, LANES, 0, LANES, places, totals);
        return;
    }
    int first = 0;
    for (; first + LANES <= width; first += LANES)
        run_lanes(inputs, count, thresholds, outputs, width, first, LANES, places, totals);
    if (first < width)
        run_lanes(inputs, count, thresholds, outputs, width, first, width - first, places, totals);
}

/* One layer of the tagger: each unit of the middle word of a window gains what it makes of them
   all. The weights are bytes that have been widened, so that the sums cannot overflow. */
FOR_EACH_PROCESSOR static void refine(
    const int16_t *window, int size, const int16_t *weights, const int32_t *constants, int width,
    int16_t *hidden)
{
    for (int unit = 0; unit < width; unit++, weights += size) {
        int32_t sum = 0;
        for (int input = 0; input < size; input++) sum += window[input] * weights[input];
        int64_t gain = ((int64_t)sum + constants[2 * unit]) * constants[2 * unit + 1];
        int64_t value = window[(size - width) / 2 + unit] + (gain > 0 ? gain >> 24 : 0);
        hidden[unit] = value < INT16_MAX ? value : INT16_MAX;
    }
}
