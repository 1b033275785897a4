/* The inner step of ELEFAN's sweep, and nothing else: for each cell, add the samples' tables of
 * 16-bit scores, each shifted by its growth time, and find the best of 512 phases. */
#include <stdint.h>

enum { SAMPLES = 12, PHASES = 512 };

/* tables[table][sample][2 * PHASES] holds each year twice. Pair p uses table p % count. */
void best_phases(const int16_t *tables, int count, const int32_t *shifts, int seasons,
                 int first, int last, int32_t *best) {
    for (int pair = first; pair < last; pair++) {
        const int16_t *table = tables + (long)(pair % count) * SAMPLES * 2 * PHASES;
        for (int season = 0; season < seasons; season++) {
            const int16_t *rows[SAMPLES];
            for (int sample = 0; sample < SAMPLES; sample++)
                rows[sample] = table + sample * 2 * PHASES + shifts[season * SAMPLES + sample];
            int32_t top = 0;
            for (int phase = 0; phase < PHASES; phase++) {
                int16_t sum = 0;
                for (int sample = 0; sample < SAMPLES; sample++) sum += rows[sample][phase];
                int32_t ranked = sum * PHASES + phase;
                top = ranked > top ? ranked : top;
            }
            best[(long)pair * seasons + season] = top % PHASES;
        }
    }
}
