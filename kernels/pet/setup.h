// What the host tells the projectors. Both sides include this file, so it holds only int and float.
#pragma once

// The projectors work on a copy of the image that is stored [y][x][z], with a border of zeros one
// voxel thick. In a paired copy, whose stride in z is 2, each voxel is followed by the sum of what
// has been back-projected into it. Lengths are in millimetres.
typedef struct {
  int size[3], stride[3];
  int length; // in floats
  float voxel[3], centre[3];
  float rounding[3]; // how far float32 may have moved a point of the grid
  float margin[2];   // lines are cut this many slices below and above the image
  float cylinder;    // the radius that lines are cut to, or 0
} MiPetBox;

// The axis of the greatest of three lengths. Ties go to y, then z, then x.
static inline int mi_pet_main_axis(float x, float y, float z) {
  return y >= x && y >= z ? 1 : z >= x ? 2 : 0;
}

#define MI_PET_CURVE_TERMS 7

typedef struct {
  float sigma, bin_width, cut;
  float tail_at_cut; // the mass of a Gaussian beyond `cut` sigmas, on one side
  // The eighth root of the mass in a bin x sigmas away, as a polynomial in x² up to `curve_end`.
  // That is 0 where there is no such curve.
  float curve[MI_PET_CURVE_TERMS], curve_end;
  int is_wide; // the Gaussian of a continuous value changes little from one plane to the next
} MiPetTiming;

// Steps in the table of a tube's profile, from its axis to its rim.
#define MI_PET_PROFILE_STEPS 256

typedef struct {
  MiPetBox box;
  MiPetTiming timing;
  int rays;
  float width[2]; // across and along the scanner's axis: a bundle's sides or a tube's radii
  int within_slice;
  int ring_stride, n_ring_pairs, n_kept_pairs; // of ring lines
  int values_per_line;
  int run;        // lines, or planes of a sweep, that a CPU work-item takes at a time
  int max_blocks; // that one line can give
  int packet_fields;
} MiPetSetup;

// A packet holds these numbers for each of its lines; see kernels/pet/packets.h.
#define MI_PET_PACKET_LINES 16
enum {
  MI_PET_FROM, // the range of planes that has weight
  MI_PET_TO,
  MI_PET_U, // at the start of that range
  MI_PET_V,
  MI_PET_SLOPE_U,
  MI_PET_SLOPE_V,
  MI_PET_VALUE, // the projection so far, and later what is to be back-projected
  MI_PET_SCALE, // of the weights
  MI_PET_FIELDS_WITHOUT_TOF,
  MI_PET_TOF_PLANE = MI_PET_FIELDS_WITHOUT_TOF,
  MI_PET_TOF_PER_PLANE,
  MI_PET_FIELDS_WITH_TOF,
  MI_PET_HALF_BIN = MI_PET_FIELDS_WITH_TOF, // only where lines have bins, and sigmas of their own
};

// Consecutive lines that have one main axis.
typedef struct {
  int axis;
  unsigned first_line, n_lines, first_packet;
  int planes[2], rows[2]; // the first and last that its lines need
} MiPetBand;

// A tile holds this many planes at most, and has this many more columns and rows than the image.
#define MI_PET_TILE_PLANES 8
#define MI_PET_TILE_BORDER 4

// Ring pairs whose lines are copies of one another, moved along z by whole slices.
typedef struct {
  float middle, rise; // in z, of the lowest of them; the middle is from the image's centre
  int first, count;   // in the list of members
} MiPetFamily;

typedef struct {
  int ring_pair;
  int shift; // slices above the lowest of the family
} MiPetMember;

// The sizes of a worker's room in kernels/pet/rings.cl, all multiples of 8.
typedef struct {
  int rows, groups, entries;
  int floats; // in all
} MiPetSheetRoom;
