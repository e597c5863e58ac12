/* A bot that throws darts at the board, and plays the one that lands furthest from any point.
 *
 *     cc -O2 -o darts examples/darts.c
 *     voronoi check exec:./darts
 *
 * Requests have no spaces and hold no free text, so searching for a key is enough to read them.
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DARTS = 20, STEPS_WITHOUT_GRID = 1000000 };

static unsigned long long state;

static long long random_below(long long limit) {
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (long long)((state >> 11) % (unsigned long long)limit);
}

/* Return the whole number after `key`. A null reads as 0. */
static long long number_after(const char *line, const char *key) {
    const char *found = strstr(line, key);
    return found ? atoll(found + strlen(key)) : 0;
}

/* Return the distance from `at` to the nearest of the `taken` points. */
static double distance_to_nearest(double at, const double *taken, int count, int is_circle) {
    double nearest = 1;
    for (int i = 0; i < count; i++) {
        double distance = at > taken[i] ? at - taken[i] : taken[i] - at;
        if (is_circle && distance > 0.5) distance = 1 - distance;
        if (distance < nearest) nearest = distance;
    }
    return nearest;
}

/* Print the reply to a request for a move. */
static void move(const char *line) {
    int is_circle = strstr(line, "\"arena\":\"circle\"") != NULL;
    long long size = number_after(line, "\"batch_sizes\":[");
    long long steps = number_after(line, "\"grid\":");
    if (steps == 0) steps = STEPS_WITHOUT_GRID;

    double *taken = malloc(2 * (size_t)number_after(line, "\"n\":") * sizeof *taken);
    if (taken == NULL) exit(EXIT_FAILURE);
    int count = 0;
    const char *key = "\"float\":";
    for (const char *at = strstr(line, key); at; at = strstr(at + 1, key))
        taken[count++] = atof(at + strlen(key));

    printf("{\"move\":[");
    for (long long placed = 0; placed < size; placed++) {
        long long best = 0;
        double most = 0;
        for (int dart = 0; dart < DARTS || most == 0; dart++) { /* until one is on a free spot */
            long long step = random_below(is_circle ? steps : steps + 1);
            double at = (double)step / (double)steps;
            double nearest = distance_to_nearest(at, taken, count, is_circle);
            if (nearest > most) {
                best = step;
                most = nearest;
            }
        }
        taken[count++] = (double)best / (double)steps;
        printf("%s\"%lld/%lld\"", placed ? "," : "", best, steps);
    }
    puts("]}");
    free(taken);
}

int main(void) {
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, stdin) > 0) {
        if (strstr(line, "\"type\":\"start\"")) {
            state = (unsigned long long)number_after(line, "\"seed\":");
            puts("{\"ready\":true}");
        } else {
            move(line);
        }
        fflush(stdout); /* or the reply waits in a buffer until time runs out */
    }
    free(line);
    return EXIT_SUCCESS;
}
