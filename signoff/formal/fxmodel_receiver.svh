  localparam int F_WORD = 2 * fxmodel_pkg::OUTPUT_FIELD_BITS + 2;
  localparam logic [F_WORD-1:0] F_KNOWN = {2'b11, {(F_WORD - 2) {1'b0}}};

  // At a decimation of 2, output k is owed for ADC samples 2 k and 2 k + 1, or the first alone
  // if it has tlast. It takes the markers of samples 2 k - 1 and 2 k.
  logic f_odd, f_marked;
  wire f_takes = s_axis_tvalid && s_axis_tready;
  wire f_owes = f_takes && (f_odd || s_axis_tlast);
  wire [F_WORD-1:0] f_owed = {f_marked || (s_axis_tuser && !f_odd), s_axis_tlast, {(F_WORD - 2) {1'b0}}};

  always @(posedge clk) begin
    if (f_takes) {f_odd, f_marked} <= {!f_odd, s_axis_tuser || (f_marked && !f_odd)};
    if (rst || (f_takes && s_axis_tlast)) {f_odd, f_marked} <= '0;
  end

`include "ports.svh"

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
  wire [1:0] f_tags = f_ahead < \u_engine.f_count ? \u_engine.f_word [F_WORD-1-:2] : \u_downconverter.f_tags ;
  always @(*) if (f_started && f_following) assert (f_ahead < f_inside && f_followed == {f_tags, {(F_WORD - 2) {1'b0}}});
`else
  (* hierconn *) wire \u_engine.f_open , \u_downconverter.f_newest_is_last ;
  always @(*)
    if (f_started && f_ended)
      assert (\u_downconverter.f_count != 0 ? \u_downconverter.f_newest_is_last : !\u_engine.f_open );
`endif
`endif
