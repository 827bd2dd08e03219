  // An output's tags wait in the queue of flags, and then in the queue of outputs.
  (* hierconn *) wire [7:0] \u_output.f_count , \u_decimator.u_flags.f_count ;
  (* hierconn *) wire [fxmodel_pkg::FLAG_QUEUE_DEPTH+1:0] \u_decimator.u_flags.f_top[2].bits ;
  (* hierconn *) wire [2:0] \u_decimator.u_flags.f_newest ;
  (* hierconn *) wire [2:0] \u_decimator.flags , \u_decimator.next_flags ;
  (* hierconn *) wire \u_decimator.place , \u_decimator.keeping , \u_decimator.dropped , \u_cascade.f_odd ;
  logic f_started = 1'b0;
  wire [7:0] f_flags = \u_decimator.u_flags.f_count ;
  wire [7:0] f_count = f_flags + \u_output.f_count ;
  wire f_between = flushing || restart;
  wire [1:0] f_block = f_between ? '0 : {\u_decimator.place , \u_decimator.flags [1]};
  wire [2:0] f_samples = 3'(conditioned_valid) + (INTERPOLATES && carrier_valid) + mixed_valid + \u_cascade.f_odd ;

  always @(posedge clk) f_started <= 1'b1;
  always @(*)
    if (f_started) begin
      assert ($countones(\u_decimator.u_flags.f_top[2].bits ) == (flushing && !restart));
      if (restart) assert (f_flags == 0);
      else if (flushing) assert (f_flags != 0 && \u_decimator.u_flags.f_newest [0]);
      else assert (f_flags == f_samples[2:1] + 8'(filtered_valid) + \u_decimator.keeping );
      if (!f_between) assert (\u_decimator.place == f_samples[0] && \u_decimator.next_flags == 0);
      if (!restart && !\u_decimator.keeping ) assert (!\u_decimator.dropped );
    end

`ifdef ORDER
  (* hierconn *) wire [7:0] \u_output.f_position , \u_decimator.u_flags.f_position ;
  (* hierconn *) wire [4*OUT+2:0] \u_output.f_word ;
  (* hierconn *) wire [2:0] \u_decimator.u_flags.f_word ;
  wire [7:0] f_position;  // driven from outside
  wire [1:0] f_tags = f_position < \u_output.f_count ? \u_output.f_word [4*OUT+:2] : \u_decimator.u_flags.f_word [1:0];
  assign \u_output.f_position = f_position;
  assign \u_decimator.u_flags.f_position = f_position - \u_output.f_count ;
`else
  (* hierconn *) wire [4*OUT+2:0] \u_output.f_newest ;
  wire f_newest_is_last = f_flags != 0 ? flushing : \u_output.f_newest [4*OUT];
`endif
