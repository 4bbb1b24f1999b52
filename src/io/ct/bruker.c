// The .log of Bruker's SkyScan scanners: a circular cone-beam scan, and the name of its images.
#include "base/units.h"
#include "io/ct/readers.h"
#include "io/file.h"
#include "io/ini.h"
#include "io/neighbour.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

static void read_orbit(MiOrbit *orbit, MiIni *ini) {
  *orbit = (MiOrbit){.beam = MI_BEAM_CONE};
  orbit->source_axis = mi_ini_positive(ini, "Object to Source (mm)", NAN);
  orbit->source_detector = mi_ini_positive(ini, "Camera to Source (mm)", orbit->source_axis);
  double at_axis = mi_ini_positive(ini, "Image Pixel Size (um)", NAN) / 1000;
  orbit->pixel[MI_COLUMN] = orbit->pixel[MI_ROW] =
      at_axis * orbit->source_detector / orbit->source_axis;
  orbit->views = mi_ini_count(ini, "Number Of Files", MI_CT_MAX_VIEWS, NAN);
  orbit->columns = mi_ini_count(ini, "Number Of Columns", MI_CT_MAX_PIXELS, 0);
  orbit->rows = mi_ini_count(ini, "Number Of Rows", MI_CT_MAX_PIXELS, 0);
  orbit->step = mi_radians(mi_ini_positive(ini, "Rotation Step (deg)", NAN));
  orbit->roll = mi_radians(mi_ini_number(ini, "Image Rotation", 0));
  // The log speaks of the object, and an orbit of the source, which turns the other way.
  orbit->clockwise = g_ascii_strcasecmp(mi_ini_text(ini, "Rotation Direction", "CC"), "CW") != 0;
}

gboolean mi_bruker_read(MiCtFile *file, const MiTask *task, GError **error) {
  g_autofree char *text = mi_text_read(file->path, error);
  if (!text)
    return FALSE;
  g_autoptr(MiIni) ini = mi_ini_parse(text, file->path, "Acquisition");
  MiOrbit *orbit = &file->orbit;
  read_orbit(orbit, ini);
  file->values = MI_VALUES_INTENSITIES;
  file->states_beam = TRUE;
  if (g_ascii_strncasecmp(mi_ini_text(ini, "Flat Field Correction", ""), "ON", 2) == 0)
    file->air = mi_ini_positive(ini, "Reference Intensity", 0);
  double central_row = mi_ini_number(ini, "Optical Axis (line)", -1);
  const char *trajectory = mi_ini_text(ini, "Scanning Trajectory", "ROUND");
  g_autofree char *name = g_path_get_basename(file->path), *stem = mi_path_with_ending(name, "");
  const char *prefix = mi_ini_text(ini, "Filename Prefix", stem);
  g_autofree char *folder = mi_path_beside(file->path, ".");
  if (!mi_ini_finish(ini, error) || !mi_ct_file_find_projections(file, folder, prefix, task, error))
    return FALSE;
  if (central_row >= 0 && orbit->rows > 0)
    orbit->offset[MI_ROW] = central_row - (orbit->rows - 1) / 2.0;
  if (g_ascii_strcasecmp(trajectory, "ROUND") != 0)
    mi_task_note(task, _("“%s” names the trajectory %s. For a helix, give its feed (--feed)."),
                 file->path, trajectory);
  return TRUE;
}

static gboolean recognise(const MiProbe *probe) {
  return probe->text && strcasestr(probe->text, "[Acquisition]") &&
         strcasestr(probe->text, "Object to Source");
}

const MiFormat mi_format_bruker = {
    .name = "skyscan",
    .title = N_("Bruker SkyScan log"),
    .suffixes = ".log",
    .holds = MI_HOLDS_CT_GEOMETRY | MI_HOLDS_CT_DATA,
    .recognise = recognise,
    .holds_in = mi_ct_description_holds,
    .describe = mi_ct_file_describe,
};
