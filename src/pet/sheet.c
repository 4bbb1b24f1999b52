#include "pet/sheet.h"

#include <math.h>

// Where the solids cancel all along a line, no draw is ever accepted.
#define MAX_DRAWS 1000

// Places are fractions t of the way from start to end.
struct MiSheetSolid {
  const MiSolid *solid;
  double per_height;
  double low, high;    // the solid's shadow along z
  double enter, leave; // the latest line's way through it
  // In an ellipsoid's own units, x² + y² − 1 = curve · (t − low) (t − high).
  double curve;
};

void mi_sheet_init(MiSheet *sheet, const MiPhantom *phantom) {
  *sheet = (MiSheet){
      .phantom = phantom,
      .ends = {{NAN}},
      .solids = g_new(MiSheetSolid, phantom ? phantom->count : 0),
  };
}

void mi_sheet_clear(MiSheet *sheet) {
  g_free(sheet->solids);
}

static void cut_phantom(MiSheet *sheet, const float start[3], const float end[3]) {
  double x = end[MI_X] - (double)start[MI_X], y = end[MI_Y] - (double)start[MI_Y];
  double length = hypot(x, y);
  sheet->count = 0;
  for (guint i = 0; sheet->phantom && length > 0 && i < sheet->phantom->count; i++) {
    const MiSolid *solid = &sheet->phantom->solids[i];
    // Clip a line so long that both its ends are outside the solid.
    double z = solid->centre[MI_Z], enter = 0, leave = 0;
    double more = (hypot(solid->centre[MI_X] - start[MI_X], solid->centre[MI_Y] - start[MI_Y]) +
                   solid->half_size[MI_X] + solid->half_size[MI_Y]) /
                  length;
    if (!mi_solid_clip(solid, (double[]){start[MI_X] - more * x, start[MI_Y] - more * y, z},
                       (double[]){start[MI_X] + more * x, start[MI_Y] + more * y, z}, &enter,
                       &leave))
      continue;
    double u = (cos(solid->turn) * x + sin(solid->turn) * y) / solid->half_size[MI_X];
    double v = (cos(solid->turn) * y - sin(solid->turn) * x) / solid->half_size[MI_Y];
    sheet->solids[sheet->count++] = (MiSheetSolid){
        .solid = solid,
        .per_height = 1 / solid->half_size[MI_Z],
        .low = (2 * enter - 1) * more,
        .high = (2 * leave - 1) * more,
        .curve = u * u + v * v,
    };
  }
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    sheet->ends[0][axis] = start[axis];
    sheet->ends[1][axis] = end[axis];
  }
}

// Sets `enter` and `leave`, which are equal on a miss.
static inline void pass_through(MiSheetSolid *cut, double start_z, double rise) {
  double z = (start_z - cut->solid->centre[MI_Z]) * cut->per_height, dz = rise * cut->per_height;
  double enter = cut->low, leave = cut->high;
  if (cut->solid->kind == MI_SOLID_ELLIPSOID) {
    double a = cut->curve + dz * dz, b = z * dz - cut->curve * (enter + leave) / 2;
    double discriminant = b * b - a * (cut->curve * enter * leave + z * z);
    double root = sqrt(MAX(discriminant, 0)), inverse = 1 / a;
    enter = (-b - root) * inverse;
    leave = (-b + root) * inverse;
  } else if (dz != 0) {
    double half = 1 / fabs(dz), middle = -z / dz;
    enter = MAX(enter, middle - half);
    leave = MIN(leave, middle + half);
  } else if (fabs(z) > 1) {
    leave = enter;
  }
  cut->enter = MAX(enter, 0);
  cut->leave = MAX(MIN(leave, 1), cut->enter);
}

// Returns the line's length, or 0 where it can hit nothing.
static inline double trace(MiSheet *sheet, const float start[3], const float end[3]) {
  if (sheet->ends[0][MI_X] != start[MI_X] || sheet->ends[0][MI_Y] != start[MI_Y] ||
      sheet->ends[1][MI_X] != end[MI_X] || sheet->ends[1][MI_Y] != end[MI_Y])
    cut_phantom(sheet, start, end);
  if (sheet->count == 0)
    return 0;
  double x = end[MI_X] - (double)start[MI_X], y = end[MI_Y] - (double)start[MI_Y];
  double rise = end[MI_Z] - (double)start[MI_Z];
  for (guint i = 0; i < sheet->count; i++)
    pass_through(&sheet->solids[i], start[MI_Z], rise);
  return sqrt(x * x + y * y + rise * rise);
}

static inline double share(const MiSheetSolid *cut) {
  return cut->solid->value * (cut->leave - cut->enter);
}

double mi_sheet_integral(MiSheet *sheet, const float start[3], const float end[3]) {
  double length = trace(sheet, start, end), sum = 0;
  for (guint i = 0; i < sheet->count; i++)
    sum += share(&sheet->solids[i]);
  return sum * length;
}

// Draws from the solids that add, and rejects in proportion to those that take away.
double mi_sheet_draw(MiSheet *sheet, const float start[3], const float end[3], MiRandom *random) {
  double length = trace(sheet, start, end), total = 0, place = 0.5;
  const MiSheetSolid *last = sheet->solids + sheet->count;
  for (const MiSheetSolid *cut = sheet->solids; cut < last; cut++)
    total += MAX(share(cut), 0);
  for (int draw = 0; total > 0 && draw < MAX_DRAWS; draw++) {
    const MiSheetSolid *cut = sheet->solids;
    for (double rest = total * mi_random_uniform(random); cut + 1 < last; cut++)
      if ((rest -= MAX(share(cut), 0)) < 0)
        break;
    place = mi_random_between(random, cut->enter, cut->leave);
    double value = 0, added = 0;
    for (cut = sheet->solids; cut < last; cut++)
      if (place >= cut->enter && place < cut->leave) {
        value += cut->solid->value;
        added += MAX(cut->solid->value, 0);
      }
    if (added * mi_random_uniform(random) < value)
      break;
  }
  return (place - 0.5) * length;
}
