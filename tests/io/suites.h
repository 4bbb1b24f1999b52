#pragma once

void add_resaving_tests(void);
void add_bad_value_tests(void);
void add_lying_tests(void);
