// value / 2**SHIFT to the nearest integer, ties to even. Combinational.
// A negative SHIFT widens. OUT_BITS must hold every result that can occur.
`default_nettype none

module fxmodel_round #(
    parameter int IN_BITS  = 8,  // of the value
    parameter int SHIFT    = 3,  // bits to round away
    parameter int OUT_BITS = 6   // of the result
) (
    input  wire signed [ IN_BITS-1:0] value,   // any code
    output wire signed [OUT_BITS-1:0] rounded  // does not saturate
);
  generate
    if (SHIFT >= IN_BITS) begin : g_bad_shift
      fxmodel_error_shift_must_leave_a_bit u_error ();
    end else if (SHIFT <= 0) begin : g_widen
      wire unused_headroom = ^value;

      assign rounded = OUT_BITS'(value) <<< -SHIFT;
    end else begin : g_round
      wire signed [IN_BITS-SHIFT-1:0] kept = value[IN_BITS-1:SHIFT];
      wire [SHIFT-1:0] below_half = SHIFT'({value[SHIFT-1:0], 1'b0});
      wire unused_headroom = ^kept;  // OUT_BITS may drop bits that only repeat the sign
      wire round_up = value[SHIFT-1] && (below_half != '0 || kept[0]);
      assign rounded = OUT_BITS'(kept) + OUT_BITS'(round_up);
    end
  endgenerate
endmodule

`default_nettype wire
