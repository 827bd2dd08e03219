  // A word that is sampled as it changes gives any mixture of its old and its new bits.
  (* anyseq *) logic [BITS-1:0] f_late;
  logic [BITS-1:0] f_before;
  wire [BITS-1:0] f_caught = (f_before & f_late) | (launched & ~f_late);

  always @($global_clock) f_before <= launched;
