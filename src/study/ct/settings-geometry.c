#include "study/ct/settings.h"

#include "ct/geometry.h"

const MiSetting mi_ct_setting_geometry = {
    .key = "geometry",
    .label = N_("Geometry file"),
    .help = N_("Camera matrices (DEN or .npy), RTK XML, a Nikon .xtekct or a Bruker .log. Without "
               "one, the values below describe the scan."),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_beam = {
    .key = "beam",
    .label = N_("Beam"),
    .help = N_("Rays from a point source, or parallel rays as at a synchrotron. A fan is a cone "
               "with one detector row."),
    .kind = MI_SETTING_CHOICE,
    .choices =
        (const MiChoice[]){{"cone", N_("Cone or fan")}, {"parallel", N_("Parallel")}, {NULL}},
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_source_axis = {
    .key = "source-axis",
    .label = N_("Source to axis"),
    .unit = "mm",
    .help = N_("The distance from the source to the rotation axis."),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-6,
    .high = 1e9,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_source_detector = {
    .key = "source-detector",
    .label = N_("Source to detector"),
    .unit = "mm",
    .help = N_("The whole distance from the source to the detector."),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-6,
    .high = 1e9,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_pixel = {
    .key = "pixel",
    .label = N_("Pixel size"),
    .unit = "mm",
    .help = N_("The distance between pixels on the detector, in the images as they are stored."),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-9,
    .high = 1e6,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_pixel_height = {
    .key = "pixel-height",
    .label = N_("Pixel height"),
    .unit = "mm",
    .help = N_("The distance between rows, where pixels are not square."),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-9,
    .high = 1e6,
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_detector = {
    .key = "detector",
    .label = N_("Detector size"),
    .unit = "pixels",
    .help = N_("Columns and rows, where no file gives them."),
    .kind = MI_SETTING_INTEGER,
    .count = 2,
    .low = 1,
    .high = MI_CT_MAX_PIXELS,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_views = {
    .key = "views",
    .label = N_("Views"),
    .help = N_("The number of projections, where no file gives it."),
    .kind = MI_SETTING_INTEGER,
    .low = 1,
    .high = 1e6,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_arc = {
    .key = "arc",
    .label = N_("Angle covered"),
    .unit = "°",
    .help = N_("The number of views times the step between them: 360 for a full turn, less for a "
               "short scan, more for a helix."),
    .kind = MI_SETTING_NUMBER,
    .low = 1e-3,
    .high = 1e6,
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_closed_arc = {
    .key = "closed-arc",
    .label = N_("Last view at the end"),
    .help = N_("The last view lies at the very end of the angle covered, as in 361 views from 0° "
               "to 360°."),
    .kind = MI_SETTING_SWITCH,
    .fallback = "false",
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_first_angle = {
    .key = "first-angle",
    .label = N_("First angle"),
    .unit = "°",
    .help = N_("The angle of the first view. At 0° the beam runs along +y."),
    .kind = MI_SETTING_NUMBER,
    .low = -1e6,
    .high = 1e6,
    .fallback = "0",
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_angles = {
    .key = "angles",
    .label = N_("Angle list"),
    .help = N_("A text or .npy file with one angle in degrees for each view, for uneven steps."),
    .kind = MI_SETTING_FILE,
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_rotation = {
    .key = "rotation",
    .label = N_("Source turns"),
    .help = N_("How the source goes round the object as the angle grows, seen from +z. The object "
               "turns the other way."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "anticlockwise",
    .choices = (const MiChoice[]){{"anticlockwise", N_("Anticlockwise")},
                                  {"clockwise", N_("Clockwise")},
                                  {NULL}},
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_axis_direction = {
    .key = "axis-direction",
    .label = N_("Axis in the images"),
    .help = N_("How the rotation axis runs in the projections as they are stored."),
    .kind = MI_SETTING_CHOICE,
    .fallback = "vertical",
    .choices =
        (const MiChoice[]){{"vertical", N_("Vertical")}, {"horizontal", N_("Horizontal")}, {NULL}},
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_axis = {
    .key = "axis",
    .label = N_("Axis position"),
    .unit = "pixels",
    .help = N_("The column in which the rotation axis crosses the middle of the detector (the row, "
               "for a horizontal axis), counted from 0 before binning and cropping. “auto” finds "
               "it from the data."),
    .kind = MI_SETTING_NUMBER,
    .low = -MI_CT_MAX_PIXELS,
    .high = 2 * MI_CT_MAX_PIXELS,
    .keyword = "auto",
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_roll = {
    .key = "roll",
    .label = N_("Detector roll"),
    .unit = "°",
    .help = N_("The tilt of the rotation axis in the images: positive where its column grows with "
               "the row. “auto” finds it from the data."),
    .kind = MI_SETTING_NUMBER,
    .low = -45,
    .high = 45,
    .keyword = "auto",
    .section = MI_SECTION_GEOMETRY,
};

const MiSetting mi_ct_setting_central_row = {
    .key = "central-row",
    .label = N_("Central ray"),
    .unit = "pixels",
    .help = N_("The row that lies level with the source (the column, for a horizontal axis)."),
    .kind = MI_SETTING_NUMBER,
    .low = -MI_CT_MAX_PIXELS,
    .high = 2 * MI_CT_MAX_PIXELS,
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};

const MiSetting mi_ct_setting_feed = {
    .key = "feed",
    .label = N_("Helical feed"),
    .unit = "mm",
    .help = N_("How far the source moves along +z in one turn. 0 is a circle."),
    .kind = MI_SETTING_NUMBER,
    .low = -1e6,
    .high = 1e6,
    .fallback = "0",
    .section = MI_SECTION_GEOMETRY,
    .advanced = TRUE,
};
