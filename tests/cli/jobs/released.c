#include "jobs.h"
void add_release_tests(void) {
}
