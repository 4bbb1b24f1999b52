// The pieces with which swaps.c puts the ring together again. Private to this folder.
#pragma once

#include "pet/inspect/search.h"

typedef struct {
  int block;
  MiRingRange rings;

} Misfit;

// The crystals at one edge of a block.
typedef struct {
  int block, side;
  MiRingRange rings;
} Piece;

// How far the counts of one fan must move to become the other, in positions.
typedef struct {
  double distance, noise;
  double shift;        // the distance with its sign, positive where the second fan lies further on
  MiContrast compared; // the counts of both in those directions, for each crystal
  double whole[2];     // in all directions
  double
      between; // the second fan's lines to the block next to the first, which the first cannot have
} Mismatch;

static inline Piece facing(const MiSearch *search, Piece piece) {
  int block = (piece.block + (piece.side ? 1 : -1) + search->blocks) % search->blocks;
  return (Piece){block, !piece.side, piece.rings};
}

// The blocks whose fans differ most from their neighbours' at both edges, as Misfit, worst first.
GArray *mi_list_misfits(const MiSearch *search);

// The earth mover's distance over the directions that both cover. NAN where too little is left.
Mismatch mi_mismatch_of(const MiSearch *search, Piece a, Piece b);
// The distance at a sound edge.
double mi_usual_mismatch(const MiSearch *search, MiRingRange rings);
