// Siddon's weights: the length of the line inside each voxel. The main axis is the one on which the
// line passes most voxels, so within the slab about one plane it crosses at most one face of u and
// one of v. That makes three pieces, all in one block.
#include "pet/blocks.h"
#include "pet/tof.h"

// A level line crosses the face at an infinite distance, on the side that leaves it in its voxel.
INLINE Real planes_per_voxel(Real slope) {
  return slope == 0 ? 1e30f : 1 / slope;
}

// A line as it is seen when walking towards higher u, so with k negated where u falls.
typedef struct {
  Real sense, from, to;
  Real per_u, per_v; // planes per voxel
  Tof tof;
} Walk;

INLINE Walk start_walk(Real from, Real to, Real slope_u, Real slope_v, Tof tof) {
  Real sense = slope_u < 0 ? (Real)-1 : (Real)1;
  tof.k *= sense;
  return (Walk){sense,
                slope_u < 0 ? -to : from,
                slope_u < 0 ? -from : to,
                planes_per_voxel(sense * slope_u),
                planes_per_voxel(sense * slope_v),
                tof};
}

// `scale` includes slab_factor(). A plane that the line does not reach gets weights of 0.
INLINE Blocks siddon_blocks(const Walk *walk, Crossing at, Real k, Real scale) {
  const Tof *tof = &walk->tof;
  k *= walk->sense;
  Real from = most(walk->from - k, -0.5f), to = most(least(walk->to - k, 0.5f), from);
  Real face_u = within((0.5f - at.u) * walk->per_u, from, to);
  Real face_v = within((0.5f - at.v) * walk->per_v, from, to);
  Real places[] = {from, least(face_u, face_v), most(face_u, face_v), to}, pieces[3];
  weigh_pieces(pieces, tof, k, places);
  Real before = scale * pieces[0], between = scale * pieces[1], after = scale * pieces[2];
  Real in_low_u = face_v < face_u ? between : 0.0f, in_high_u = between - in_low_u;
  Whole falls = walk->per_v < 0;
  return (Blocks){at.offset, falls ? in_low_u : before, falls ? before : in_low_u,
                  falls ? after : in_high_u, falls ? in_high_u : after};
}

// The part of a line that has weight.
typedef struct {
  Path path;
  Tof tof;
  float2 stretch;
  int first, last; // planes
} Ray;

// The nearer end of the piece that holds plane coordinate `k`.
INLINE float nearest_face(const Path *path, float k) {
  if (!(k > path->from && k < path->to))
    return k;
  float slopes[] = {path->slope_u, path->slope_v}, middles[] = {path->u, path->v};
  float2 piece = overlap((float2)(path->from, path->to), (int)(k + 0.5f) + (float2)(-0.5f, 0.5f));
  for (int i = 0; i < 2; i++) {
    if (slopes[i] == 0)
      continue;
    float voxel = (int)(middles[i] + (k - path->k) * slopes[i] + 0.5f);
    float2 faces = path->k + (voxel - middles[i] + (float2)(-0.5f, 0.5f)) / slopes[i];
    piece = overlap(piece, slopes[i] > 0 ? faces : faces.yx);
  }
  return k - piece.x < piece.y - k ? piece.x : piece.y;
}

// Returns whether there is any.
INLINE bool find_ray(Ray *ray, const MiPetSetup *setup, Line line, Arrival arrival) {
  if (!find_path(&ray->path, &setup->box, line))
    return false;
  ray->tof = lay_tof(&setup->timing, arrival, &ray->path);
  ray->stretch = (float2)(ray->path.from, ray->path.to);
#ifndef TOF_NONE
  float2 window = tof_stretch(&ray->tof);
#ifdef TOF_CONTINUOUS
  // YRT-PET cuts a line where the kernel ends. Otherwise a piece counts wholly or not at all.
  if (setup->box.cylinder == 0)
    window = (float2)(nearest_face(&ray->path, window.x), nearest_face(&ray->path, window.y));
#endif
  ray->stretch = overlap(ray->stretch, window);
  if (!(ray->stretch.x < ray->stretch.y))
    return false;
#endif
  ray->first = (int)(ray->stretch.x + 0.5f);
  ray->last = min((int)(ray->stretch.y + 0.5f), ray->path.size.x);
  return true;
}

// Several rays tile the crystal's face. This is how far ray `i` is from the middle, in widths.
INLINE float ray_place(const MiPetSetup *setup, int i) {
  return (i + 0.5f) / setup->rays - 0.5f;
}
