#include "study/ct/settings.h"

#include "ct/geometry.h"

const MiSetting mi_ct_setting_dataset = {
    .key = "dataset",
    .label = N_("Image dataset"),
    .help = N_("The stack of images in the HDF5 file, such as /entry/imaging/data."),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_angle_dataset = {
    .key = "angle-dataset",
    .label = N_("Angle dataset"),
    .help = N_("The dataset with one angle for each image."),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_key_dataset = {
    .key = "key-dataset",
    .label = N_("Image key dataset"),
    .help = N_("The dataset that marks each image: 0 projection, 1 flat, 2 dark, 3 invalid."),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_binning = {
    .key = "binning",
    .label = N_("Binning"),
    .help = N_("Joins this many pixels along each side into one: less noise, memory and time, but "
               "less detail."),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 64,
    .fallback = "1",
    .section = MI_SECTION_DATA,
};

const MiSetting mi_ct_setting_crop = {
    .key = "crop",
    .label = N_("Crop"),
    .unit = "pixels",
    .help = N_("The first and last column, then the first and last row to use, counted from 0 "
               "before binning."),
    .kind = MI_SETTING_INTEGER,
    .count = 4,
    .low = 0,
    .high = MI_CT_MAX_PIXELS,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_view_step = {
    .key = "view-step",
    .label = N_("Use every n-th view"),
    .help = N_("Leaves views out, for a quick look or to see what too few of them do."),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 10000,
    .fallback = "1",
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_values = {
    .key = "values",
    .label = N_("Stored values"),
    .help = N_("Intensities are divided by the flat field or air level, and their logarithm is "
               "taken. Line integrals are used as they are."),
    .kind = MI_SETTING_CHOICE,
    .choices = (const MiChoice[]){{"intensities", N_("Intensities")},
                                  {"line-integrals", N_("Line integrals")},
                                  {NULL}},
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_ct_setting_flat = {
    .key = "flat",
    .label = N_("Flat field"),
    .help = N_("Images with the beam on and no object, which are averaged. They replace those in "
               "the data file."),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_ct_setting_dark = {
    .key = "dark",
    .label = N_("Dark field"),
    .help =
        N_("Images with the beam off, which are averaged. They replace those in the data file."),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_ct_setting_air = {
    .key = "air",
    .label = N_("Air level"),
    .help = N_("The intensity without an object, where there is no flat field. Unless given, it is "
               "read from the brightest border of the images."),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-30,
    .high = 1e30,
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_ct_setting_rings = {
    .key = "rings",
    .label = N_("Ring suppression"),
    .unit = "pixels",
    .help =
        N_("Removes rings up to this width, which pixels with a wrong gain leave. 0 turns it off."),
    .kind = MI_SETTING_INTEGER,
    .low = 0,
    .high = 100,
    .fallback = "0",
    .section = MI_SECTION_CORRECTIONS,
};

const MiSetting mi_ct_setting_refine_box = {
    .key = "refine-box",
    .label = N_("Refined box"),
    .unit = "mm",
    .help =
        N_("x0,x1,y0,y1,z0,z1 of a box that gets finer voxels. Draw it on a slice, or type it."),
    .kind = MI_SETTING_NUMBER,
    .count = 6,
    .low = -1e9,
    .high = 1e9,
    .section = MI_SECTION_IMAGE,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_refine_factor = {
    .key = "refine-factor",
    .label = N_("Refinement"),
    .help = N_("Each voxel in the box is divided this many times along each side."),
    .kind = MI_SETTING_INTEGER,
    .low = 2,
    .high = 16,
    .fallback = "2",
    .section = MI_SECTION_IMAGE,
};

const MiSetting mi_ct_setting_projector = {
    .key = "projector",
    .label = N_("Projector"),
    .help = N_("How the shadow of a voxel on the detector is computed. The cutting voxel projector "
               "is the most accurate."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "cvp",
    .choices = (const MiChoice[]){{"cvp", N_("Cutting voxel")},
                                  {"tt", N_("TT footprint")},
                                  {"siddon", N_("Siddon")},
                                  {"joseph", N_("Joseph")},
                                  {NULL}},
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_ct_setting_rays = {
    .key = "rays",
    .label = N_("Rays per side"),
    .help = N_("Traces K × K rays through each pixel."),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 64,
    .fallback = "1",
    .section = MI_SECTION_METHOD,
};

const MiSetting mi_ct_setting_precision = {
    .key = "precision",
    .label = N_("Precision"),
    .help = N_("The arithmetic of the projector's geometry."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "single",
    .choices = (const MiChoice[]){{"single", N_("Single")}, {"double", N_("Double")}, {NULL}},
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_scaling = {
    .key = "scaling",
    .label = N_("Scaling"),
    .help = N_("How a cut's volume becomes a line integral: by the pixel's exact solid angle, or "
               "by the cosine of its ray."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "exact",
    .choices = (const MiChoice[]){{"exact", N_("Exact")}, {"cos", N_("Cosine")}, {NULL}},
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_elevation = {
    .key = "elevation",
    .label = N_("Elevation correction"),
    .help = N_("Accounts for rays that climb while they cross a voxel."),
    .kind = MI_SETTING_SWITCH,
    .fallback = "true",
    .section = MI_SECTION_METHOD,
    .advanced = TRUE,
};
