#include "io/image/dicom.h"
#include "io/image/grid-json.h"
#include "io/image/interfile.h"
#include "io/image/metaimage.h"
#include "io/image/nifti.h"
#include "io/image/raw.h"
#include "io/npy.h"
#include "io/study-file.h"

const MiFormat *const mi_image_formats[] = {
    &mi_format_nifti,           &mi_format_dicom, &mi_format_metaimage,
    &mi_format_interfile_image, &mi_format_npy,   &mi_format_raw,
    &mi_format_grid_json,       &mi_format_study, NULL,
};
