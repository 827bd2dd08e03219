// The registers that the receiver adds to the core's, as fxmodel_registers.rdl describes them.
// They are not generated from it because their number follows the configuration.
`default_nettype none

module fxmodel_receiver_controls (
    input  wire                                         clk,                 // the one clock
    input  wire                                         rst,                 // synchronous, active high
    input  wire  [                                 7:0] address,             // of a whole word, in bytes
    input  wire                                         writing,             // write it in this clock
    input  wire  [                                31:0] write_data,          // the word to write
    input  wire  [                                31:0] write_mask,          // the bits to change
    output logic [                                31:0] read_data,           // of `address`, in the same clock
    input  wire                                         snapshot,            // copy the counter now
    input  wire  [                                31:0] filter_saturations,  // the down-converter's count
    output logic [         fxmodel_pkg::PHASE_BITS-1:0] phase_step,          // IF / rate, in turns
    output wire  [fxmodel_pkg::EQUALISER_PORT_BITS-1:0] equaliser_taps       // in use; the first is lowest
);
  localparam int TAPS = fxmodel_pkg::EQUALISER_TAPS;
  localparam logic [7:0] FILTER_SATURATIONS = 8'h40;
  localparam logic [7:0] PHASE_STEP = 8'h44;
  localparam logic [7:0] TAP_COUNT = 8'h48;
  localparam logic [7:0] EQUALISER = 8'h4c;
  localparam logic [7:0] FIRST_TAP = 8'h80;

  logic [31:0] saturations_at_snapshot;
  wire [31:0] addressed_tap;  // zero where there is none
  wire [31:0] set_bits = write_data & write_mask;

  always_ff @(posedge clk) begin
    if (snapshot) saturations_at_snapshot <= filter_saturations;
    if (writing && address == PHASE_STEP) phase_step <= (phase_step & ~write_mask) | set_bits;
    if (rst) {saturations_at_snapshot, phase_step} <= {32'd0, fxmodel_pkg::PHASE_STEP};
  end

  always_comb
    case (address)
      FILTER_SATURATIONS: read_data = saturations_at_snapshot;
      PHASE_STEP: read_data = phase_step;
      TAP_COUNT: read_data = TAPS;
      default: read_data = addressed_tap;
    endcase

  genvar n;
  generate
    if (TAPS > 0) begin : g_equaliser
      // Taps sit at the top of their registers, as the coefficients do.
      localparam int BITS = fxmodel_pkg::EQUALISER_PORT_BITS / TAPS;
      localparam int SPARE = 32 - BITS;

      wire load = set_bits[0];
      wire [TAPS*BITS-1:0] staged, addressed;
      logic [TAPS*BITS-1:0] in_use;
      logic [BITS-1:0] found;

      for (n = 0; n < TAPS; n = n + 1) begin : g_tap
        wire chosen = address == FIRST_TAP + 8'(4 * n);
        logic [BITS-1:0] tap;

        always_ff @(posedge clk) begin
          if (writing && chosen) tap <= (tap & ~write_mask[31:SPARE]) | set_bits[31:SPARE];
          if (rst) tap <= fxmodel_pkg::EQUALISER_RESET[n*BITS+:BITS];
        end

        assign staged[n*BITS+:BITS] = tap;
        assign addressed[n*BITS+:BITS] = chosen ? tap : '0;
      end

      always_ff @(posedge clk) begin
        if (writing && address == EQUALISER && load) in_use <= staged;
        if (rst) in_use <= fxmodel_pkg::EQUALISER_RESET;
      end

      always @(*) begin
        found = '0;
        for (int k = 0; k < TAPS; k = k + 1) found = found | addressed[k*BITS+:BITS];
      end

      assign equaliser_taps = in_use;
      assign addressed_tap  = {found, {SPARE{1'b0}}};
    end else begin : g_no_equaliser
      assign {equaliser_taps, addressed_tap} = '0;
    end
  endgenerate
endmodule

`default_nettype wire
