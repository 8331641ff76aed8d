/* The inner loops of the gap network (gap_network.py) and of the tagger (tagger.py). They are in C
   so that the compiler can vectorise them for each processor. In all of them, `width` is the number
   of hidden units, and all arithmetic is on integers. */
#include <stdint.h>
#include <string.h>

/* On x86-64 with glibc the loader picks the widest version that the processor has. Elsewhere there
   is one version, with the instructions that every processor of its kind has. */
#if defined(CHRG_NO_AVX) /* for measuring what a processor without these instructions would do */
#define FOR_EACH_PROCESSOR
#elif defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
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
/* Unroll-and-jam would merge each loop over embeddings into the loop over lanes inside it, and the
   result would not be vectorised. */
#pragma GCC optimize("no-loop-unroll-and-jam")
#endif

/* Hidden units are added up this many at a time: 32 sums of 16 bits fill an AVX-512 register. The
   inlined helpers below are called with this constant where they can be, because compilers then
   keep the sums in vector registers. */
enum { LANES = 32 };

static ALWAYS_INLINE void add_row(int16_t *__restrict sums, const signed char *__restrict row, int count)
{
    for (int lane = 0; lane < count; lane++) sums[lane] += row[lane];
}

static ALWAYS_INLINE void embedding_lanes(
    signed char **embeddings, int count, const int16_t *biases, int first, int lanes, int16_t *hidden)
{
    int16_t sums[LANES];
    memcpy(sums, biases + first, lanes * sizeof(int16_t));
    for (int index = 0; index < count; index++) add_row(sums, embeddings[index] + first, lanes);
    for (int lane = 0; lane < lanes; lane++) sums[lane] = sums[lane] > 0 ? sums[lane] : 0;
    memcpy(hidden + first, sums, lanes * sizeof(int16_t));
}

/* The tagger's first layer, for one word: hidden = ReLU(biases + the sum of `count` embeddings). */
FOR_EACH_PROCESSOR static void embedding_layer(
    signed char **embeddings, int count, const int16_t *biases, int width, int16_t *hidden)
{
    int first = 0;
    for (; first + LANES <= width; first += LANES)
        embedding_lanes(embeddings, count, biases, first, LANES, hidden);
    if (first < width) embedding_lanes(embeddings, count, biases, first, width - first, hidden);
}

FOR_EACH_PROCESSOR static int32_t dot(const int16_t *hidden, const int16_t *weights, int width)
{
    int32_t sum = 0;
    for (int unit = 0; unit < width; unit++) sum += hidden[unit] * weights[unit];
    return sum;
}

static ALWAYS_INLINE void add_embeddings_of_width(
    int16_t *sums, int width, const signed char *table, size_t table_size, int inputs,
    const uint16_t *columns, const uint16_t *features, int count)
{
    for (int input = 0; input < inputs; input++, table += table_size, sums -= width)
        for (int index = 0; index < count; index++)
            add_row(sums + columns[index] * width, table + features[index] * width, width);
}

/* The gap network's first layer, for some inputs that read consecutive columns of one row of the
   feature matrix. `sums` has `width` numbers for each gap, and `count` features are listed with their
   columns. The first input reads column c for gap c, the second reads it for gap c - 1, and so on,
   each with the next embedding table. So `sums` needs padding for `inputs` - 1 gaps at both ends. */
FOR_EACH_PROCESSOR static void add_embeddings(
    int16_t *sums, int width, const signed char *table, size_t table_size, int inputs,
    const uint16_t *columns, const uint16_t *features, int count)
{
    if (width == LANES)
        add_embeddings_of_width(sums, LANES, table, table_size, inputs, columns, features, count);
    else add_embeddings_of_width(sums, width, table, table_size, inputs, columns, features, count);
}

static ALWAYS_INLINE void output_layer_of_width(
    const int16_t *sums, int width, const int16_t *biases, const int16_t *weights, int count,
    int32_t *outputs)
{
    for (int gap = 0; gap < count; gap++, sums += width) {
        int32_t total = 0;
#pragma GCC unroll 1
        for (int unit = 0; unit < width; unit++) {
            int16_t sum = sums[unit] + biases[unit];
            total += (int16_t)(sum > 0 ? sum : 0) * weights[unit];
        }
        outputs[gap] = total;
    }
}

/* The gap network's last layer, for `count` gaps: output = dot(ReLU(sums + biases), weights). */
FOR_EACH_PROCESSOR static void output_layer(
    const int16_t *sums, int width, const int16_t *biases, const int16_t *weights, int count,
    int32_t *outputs)
{
    if (width == LANES) output_layer_of_width(sums, LANES, biases, weights, count, outputs);
    else output_layer_of_width(sums, width, biases, weights, count, outputs);
}

/* A residual layer's scales are fixed-point numbers with this many bits after the point. */
enum { SCALE_BITS = 24 };

/* One residual layer of the tagger, for one word. `window` has `size` numbers: the hidden units of
   that word, in the middle, and of its neighbours. For each hidden unit,

       new value = old value + ReLU((dot(window, its weights) + its bias) * its scale)

   where `constants` has the bias and the scale. The weights take 16 bits each but lie in the range
   of a byte, so the 32-bit sums cannot overflow. */
FOR_EACH_PROCESSOR static void residual_layer(
    const int16_t *window, int size, const int16_t *weights, const int32_t *constants, int width,
    int16_t *hidden)
{
    /* Four hidden units share one pass over the window. If fewer are left, the first of them is
       computed again in place of those that are missing. */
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
            int64_t value = window[(size - width) / 2 + unit] + (gain > 0 ? gain >> SCALE_BITS : 0);
            hidden[unit] = value < INT16_MAX ? value : INT16_MAX;
        }
    }
}
