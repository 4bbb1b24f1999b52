#include "io/ct/den.h"
#include "io/ct/pictures.h"
#include "io/ct/readers.h"

// DEN has no signature, so it comes last.
const MiFormat *const mi_ct_formats[] = {
    &mi_format_ct_hdf5, &mi_format_helsinki, &mi_format_tiff, &mi_format_png, &mi_format_series,
    &mi_format_nikon,   &mi_format_bruker,   &mi_format_rtk,  &mi_format_den, NULL,
};
