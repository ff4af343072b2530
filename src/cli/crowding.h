/* OpenMP's threads spin while they wait for one another. That is fastest on free cores, but where
 * other processes hold them, each wait burns a time slice and a solve takes ten times as long. */
#ifndef MPEM_CLI_CROWDING_H
#define MPEM_CLI_CROWDING_H

/* If the machine has no room for `threads`, or for the default where that is 0, starts the program
 * again as `argv` with threads that sleep instead. OpenMP reads its policy before main, and has no
 * call to change it. Call this before anything is read or written. */
void crowding_give_way(int threads, char **argv);

#endif
