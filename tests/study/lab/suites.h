#pragma once

void add_projector_tests(void);
void add_em_tests(void);
void add_playback_tests(void);
