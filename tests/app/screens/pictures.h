// The pictures of the manual, from the examples at their full size.
#pragma once

// Adds the cases under /pictures, which write into $MICHELO_SCREENSHOTS.
void mi_add_picture_cases(void);
