// Nikon's .xtekct: a circular cone-beam scan, and the name of its flat-corrected TIFF images.
#include "base/units.h"
#include "io/ct/readers.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/neighbour.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

static void read_orbit(MiOrbit *orbit, MiIni *ini) {
  *orbit = (MiOrbit){.beam = MI_BEAM_CONE, .clockwise = TRUE};
  orbit->source_axis = mi_ini_positive(ini, "SrcToObject", NAN);
  orbit->source_detector = mi_ini_positive(ini, "SrcToDetector", NAN);
  orbit->columns = mi_ini_count(ini, "DetectorPixelsX", MI_CT_MAX_PIXELS, NAN);
  orbit->rows = mi_ini_count(ini, "DetectorPixelsY", MI_CT_MAX_PIXELS, NAN);
  orbit->pixel[MI_COLUMN] = mi_ini_positive(ini, "DetectorPixelSizeX", NAN);
  orbit->pixel[MI_ROW] = mi_ini_positive(ini, "DetectorPixelSizeY", NAN);
  orbit->views = mi_ini_count(ini, "Projections", MI_CT_MAX_VIEWS, NAN);
  orbit->first_angle = mi_radians(mi_ini_number(ini, "InitialAngle", 0));
  orbit->step = mi_radians(mi_ini_number(ini, "AngularStep", NAN));

  // Older files give the axis at the detector's top and bottom, newer ones at the object.
  double top = mi_ini_number(ini, "CentreOfRotationTop", 0);
  double bottom = mi_ini_number(ini, "CentreOfRotationBottom", 0);
  double magnification = orbit->source_detector / orbit->source_axis;
  double shift =
      magnification * mi_ini_number(ini, "ObjectOffsetX", (top + bottom) / 2 / magnification);
  double lean = atan2(bottom - top, orbit->rows * orbit->pixel[MI_ROW]);
  orbit->roll = mi_radians(mi_ini_number(ini, "ObjectRoll", mi_degrees(lean)));
  orbit->offset[MI_COLUMN] =
      (shift - mi_ini_number(ini, "DetectorOffsetX", 0)) / orbit->pixel[MI_COLUMN];
  orbit->offset[MI_ROW] = -mi_ini_number(ini, "DetectorOffsetY", 0) / orbit->pixel[MI_ROW];
}

static gboolean read_angle_list(MiCtFile *file, const char *name, GError **error) {
  g_autofree char *ang = g_strconcat(name, ".ang", NULL);
  g_autofree char *ctdata = g_strconcat(name, "_ctdata.txt", NULL);
  const char *candidates[] = {ang, ctdata, "_ctdata.txt"};
  for (gsize i = 0; i < G_N_ELEMENTS(candidates); i++) {
    g_autofree char *path = mi_path_named_in(file->path, candidates[i]);
    if (!g_file_test(path, G_FILE_TEST_EXISTS))
      continue;
    g_autoptr(MiArray) angles = mi_ct_read_angles(path, error);
    if (!angles)
      return FALSE;
    gsize views = file->orbit.views;
    if (angles->count != views && angles->count != views + 1)
      return mi_fail(error, MI_ERROR_MISMATCH,
                     _("From “%s”, %zu angles were expected, but %zu were found in “%s”."),
                     file->path, views, angles->count, path);
    mi_facts_add_text(file->facts, "angle_list", _("Angle list"), candidates[i]);
    angles->count = angles->shape[0] = views;
    return mi_ct_file_set_angles(file, angles, 1, error);
  }
  return TRUE;
}

// Where the named folder is not to be found, the images lie beside the file.
static char *find_image_folder(const char *path, const char *named) {
  g_autofree char *folder = mi_path_named_in(path, named);
  return g_file_test(folder, G_FILE_TEST_IS_DIR) ? g_steal_pointer(&folder)
                                                 : mi_path_beside(path, ".");
}

gboolean mi_nikon_read(MiCtFile *file, const MiTask *task, GError **error) {
  g_autofree char *text = mi_text_read(file->path, error);
  if (!text)
    return FALSE;
  g_autoptr(MiIni) ini = mi_ini_parse(text, file->path, "XTekCT");
  g_autoptr(MiIni) tube = mi_ini_parse(text, file->path, "Xrays");
  const MiOrbit *orbit = &file->orbit;
  read_orbit(&file->orbit, ini);
  file->air = mi_ini_positive(ini, "WhiteLevel", 0);
  file->values = MI_VALUES_INTENSITIES;
  file->states_beam = TRUE;
  // The signs of the offsets are not certain, so the data are asked where there are any.
  file->states_axis = orbit->offset[MI_COLUMN] == 0 && orbit->roll == 0;
  double voxel = mi_ini_positive(ini, "VoxelSizeX", 0);
  const char *name = mi_ini_text(ini, "Name", "");
  g_autofree char *prefix = g_strconcat(name, mi_ini_text(ini, "InputSeparator", "_"), NULL);
  g_autofree char *folder = find_image_folder(file->path, mi_ini_text(ini, "InputFolderName", "."));
  if (!mi_ini_finish(ini, error))
    return FALSE;
  if (voxel > 0)
    mi_facts_add_number(file->facts, "suggested_voxel", _("Suggested voxel"), voxel, "mm");
  if (mi_ini_text(tube, "XraykV", NULL) && mi_ini_text(tube, "XrayuA", NULL)) {
    double voltage = mi_ini_number(tube, "XraykV", 0), current = mi_ini_number(tube, "XrayuA", 0);
    if (!mi_ini_finish(tube, error))
      return FALSE;
    mi_facts_add_number(file->facts, "voltage", _("Tube voltage"), voltage, "kV");
    mi_facts_add_number(file->facts, "current", _("Tube current"), current, "µA");
  }
  return read_angle_list(file, name, error) &&
         mi_ct_file_find_projections(file, folder, prefix, task, error);
}

static gboolean recognise(const MiProbe *probe) {
  return probe->text && strcasestr(probe->text, "[XTekCT]");
}

const MiFormat mi_format_nikon = {
    .name = "xtekct",
    .title = N_("Nikon scan description"),
    .suffixes = ".xtekct",
    .holds = MI_HOLDS_CT_GEOMETRY | MI_HOLDS_CT_DATA,
    .recognise = recognise,
    .holds_in = mi_ct_description_holds,
    .describe = mi_ct_file_describe,
};
