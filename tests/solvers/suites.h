#pragma once

void add_poisson_tests(void);
void add_gaussian_tests(void);
void add_prior_tests(void);
