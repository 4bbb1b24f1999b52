#include "io/ct/den.h"

const MiFormat *const mi_ct_formats[] = {
    &mi_format_den,
    NULL,
};
