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

typedef struct {
  float sigma, bin_width, cut;
  float tail_at_cut; // the mass of a Gaussian beyond `cut` sigmas, on one side
} MiPetTiming;

// Steps in the table of a tube's profile, from its axis to its rim.
#define MI_PET_PROFILE_STEPS 256

typedef struct {
  MiPetBox box;
  MiPetTiming timing;
  int rays;
  float width[2]; // across and along the scanner's axis: a bundle's sides or a tube's radii
  int within_slice;
  int ring_stride, n_ring_pairs; // of ring lines
  int values_per_line;
  int run;        // lines that a CPU work-item takes at a time
  int max_blocks; // that one line can give
} MiPetSetup;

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
