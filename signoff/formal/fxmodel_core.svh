  localparam int F_WORD = 2 * fxmodel_pkg::OUTPUT_FIELD_BITS + 2;

  // d_q and d_i. The proofs take an output as wide as the input, and fields with no padding.
  wire [F_WORD-1:0] f_owed = {s_axis_tuser, s_axis_tlast, s_axis_tdata[F_WORD-3:0]};
  wire f_owes = s_axis_tvalid && s_axis_tready;

`include "ports.svh"

`ifdef INVARIANTS
  (* hierconn *) wire [7:0] \u_engine.f_count ;
  always @(*) if (f_started) assert (f_inside == \u_engine.f_count );
`ifdef ORDER
  (* hierconn *) wire [7:0] \u_engine.f_position ;
  (* hierconn *) wire [F_WORD-1:0] \u_engine.f_word ;
  (* hierconn *) wire \u_engine.f_exact ;
  assign \u_engine.f_position = f_ahead;
  always @(*)
    if (f_started && f_following) begin
      assert (f_ahead < f_inside && \u_engine.f_exact );
      assert (\u_engine.f_word == f_followed);
    end
`else
  (* hierconn *) wire \u_engine.f_open ;
  always @(*) if (f_started && f_ended) assert (!\u_engine.f_open );
`endif
`endif
