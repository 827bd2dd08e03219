// Numbers the TURNS * STEPS clocks that begin with `in_valid`. The slot rests at zero, so the
// multiplexers that it drives never wait for `in_valid`.
`default_nettype none

module fxmodel_slots #(
    parameter int TURNS     = 2,  // sums
    parameter int STEPS     = 2,  // clocks for each
    parameter int SLOT_BITS = 2   // number all those clocks
) (
    input  wire                  clk,          // rising edge
    input  wire                  rst,          // synchronous
    input  wire                  in_valid,     // slot 0 is now
    input  wire                  in_first,     // read with in_valid
    output logic [SLOT_BITS-1:0] slot,         // the number of this clock
    output wire                  first_step,   // of a turn, or at rest
    output wire                  starts_turn,  // a first step that is not at rest
    output wire                  first         // in_first, for as long as the slots run
);
  localparam int STEP_BITS = STEPS > 1 ? $clog2(STEPS) : 1;

  logic [STEP_BITS-1:0] step;
  logic held_first;
  wire under_way = TURNS * STEPS > 1 && slot != '0;
  wire running = in_valid || under_way;

  assign first_step  = STEPS == 1 || step == '0;
  assign starts_turn = running && first_step;
  assign first       = under_way ? held_first : in_first;

  always_ff @(posedge clk) begin
    held_first <= first;
    if (running) begin
      slot <= slot == SLOT_BITS'(TURNS * STEPS - 1) ? '0 : slot + 1'b1;
      step <= step == STEP_BITS'(STEPS - 1) ? '0 : step + 1'b1;
    end
    if (rst) {slot, step} <= '0;
  end
endmodule

`default_nettype wire
