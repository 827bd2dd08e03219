  // The count at each stage of its crossing, the oldest lowest.
  (* hierconn *) wire [BITS-1:0] \u_synchroniser.launched , \u_synchroniser.f_before , \u_synchroniser.sampled ;

  function automatic logic [BITS-1:0] f_binary(input logic [BITS-1:0] code);
    for (int k = 0; k < BITS; k++) f_binary[k] = ^(code >> k);
  endfunction

  wire [BITS-1:0] f_before = rst ? '0 : f_binary(\u_synchroniser.f_before );
  wire [5*BITS-1:0] f_stages = {count, f_before, f_binary(\u_synchroniser.sampled ), decoded, far_count};

  always @(*) assert (f_binary(\u_synchroniser.launched ) == count && BITS'(count - f_before) <= 1);
