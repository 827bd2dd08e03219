  localparam int F_WORD = 2 * fxmodel_pkg::OUTPUT_FIELD_BITS + 2;
  localparam int F_DATA = F_WORD - 2;

  // At a decimation of 2, output k is owed for ADC samples 2 k and 2 k + 1, or the first alone
  // if it has tlast. It takes the markers of samples 2 k - 1 and 2 k.
  // Its data is not known yet, so the solver guesses it, and is held to the guess below.
  (* anyseq *) logic [F_DATA-1:0] f_guess;
  logic f_odd, f_marked;
  wire f_takes = s_axis_tvalid && s_axis_tready;
  wire f_owes = f_takes && (f_odd || s_axis_tlast);
  wire [F_WORD-1:0] f_owed = {f_marked || (s_axis_tuser && !f_odd), s_axis_tlast, f_guess};

  always @(posedge clk) begin
    if (f_takes) {f_odd, f_marked} <= {!f_odd, s_axis_tuser || (f_marked && !f_odd)};
    if (rst || (f_takes && s_axis_tlast)) {f_odd, f_marked} <= '0;
  end

`include "ports.svh"

`ifdef ORDER
  // Whatever the filter gives as d for the output that is followed, one guess was just that.
  (* hierconn *) wire \u_downconverter.keep ;
  (* hierconn *) wire [2*F_DATA-1:0] \u_downconverter.filtered ;
  logic [7:0] f_filtered;  // outputs that have left the filter, and not yet the port

  function automatic logic [F_DATA-1:0] f_d(input logic [2*F_DATA-1:0] channels);
    f_d = {channels[F_DATA+:F_DATA/2], channels[0+:F_DATA/2]};
  endfunction

  always @(posedge clk) f_filtered <= rst ? '0 : f_filtered + \u_downconverter.keep - f_delivers;
  always @(*)
    if (f_following && \u_downconverter.keep && f_ahead == f_filtered)
      assume (f_d(\u_downconverter.filtered ) == f_followed[F_DATA-1:0]);
`endif

`ifdef INVARIANTS
  (* hierconn *) wire [7:0] \u_engine.f_count , \u_downconverter.f_count ;
  (* hierconn *) wire [1:0] \u_downconverter.f_block ;
  always @(*)
    if (f_started) begin
      assert (f_inside == \u_engine.f_count + \u_downconverter.f_count );
      assert ({f_odd, f_marked} == \u_downconverter.f_block );
    end
`ifdef ORDER
  (* hierconn *) wire [7:0] \u_engine.f_position , \u_downconverter.f_position ;
  (* hierconn *) wire [F_WORD-1:0] \u_engine.f_word ;
  (* hierconn *) wire [1:0] \u_downconverter.f_tags ;
  assign \u_engine.f_position = f_ahead;
  assign \u_downconverter.f_position = f_ahead - \u_engine.f_count ;
  (* hierconn *) wire \u_engine.f_exact ;
  (* hierconn *) wire [7:0] \u_downconverter.u_output.f_count ;
  (* hierconn *) wire [2*F_DATA+2:0] \u_downconverter.u_output.f_word ;
  always @(*) if (f_started) assert (f_filtered == \u_engine.f_count + \u_downconverter.u_output.f_count );
  always @(*)
    if (f_started && f_following) begin
      assert (f_ahead < f_inside);
      if (f_ahead < \u_engine.f_count ) assert (\u_engine.f_exact && \u_engine.f_word == f_followed);
      else begin
        assert (\u_downconverter.f_tags == f_followed[F_DATA+:2]);
        if (f_ahead < f_filtered) assert (f_d(\u_downconverter.u_output.f_word ) == f_followed[F_DATA-1:0]);
      end
    end
`else
  (* hierconn *) wire \u_engine.f_open , \u_downconverter.f_newest_is_last ;
  always @(*)
    if (f_started && f_ended)
      assert (\u_downconverter.f_count != 0 ? \u_downconverter.f_newest_is_last : !\u_engine.f_open );
`endif
`endif
