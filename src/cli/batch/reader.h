/* Reads a job's inputs, item by item, into a pipeline. */
#ifndef MPEM_CLI_BATCH_READER_H
#define MPEM_CLI_BATCH_READER_H

#include "cli/batch/job.h"

/* Takes each of this process's inputs to its output. An item or an input that fails is reported and
 * counted in the job, and the others go on: that alone is still OUTCOME_DONE. */
outcome read_and_solve(job *work);

#endif
