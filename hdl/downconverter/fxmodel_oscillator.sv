// Cosine and sine of the IF, by linear interpolation in a table. Latency 6.
`default_nettype none

module fxmodel_oscillator #(
    localparam int BITS = fxmodel_pkg::OSCILLATOR_BITS
) (
    input  wire              clk,
    input  wire              rst,      // back to phase zero
    input  wire              advance,  // takes the present phase, and steps
    input  wire [fxmodel_pkg::PHASE_BITS-1:0] phase_step,
    output wire [2*BITS-1:0] carrier   // {sine, cosine}
);
  localparam int PHASE = fxmodel_pkg::PHASE_BITS;
  localparam int ADDRESS = fxmodel_pkg::SINE_ADDRESS_BITS;
  localparam int OFFSET = fxmodel_pkg::SINE_OFFSET_BITS;
  localparam int SLOPE = fxmodel_pkg::SINE_SLOPE_BITS;

  logic [PHASE-1:0] phase;
  wire [ADDRESS+OFFSET-1:0] rounded;
  logic [ADDRESS-1:0] address;
  logic [OFFSET-1:0] offset, offset_q;

  fxmodel_round #(
      .IN_BITS(PHASE), .SHIFT(PHASE - ADDRESS - OFFSET), .OUT_BITS(ADDRESS + OFFSET)
  ) u_round (.value(phase), .rounded);

  always_ff @(posedge clk) begin
    if (rst) phase <= '0;
    else if (advance) phase <= phase + phase_step;
    {address, offset} <= rounded;
    offset_q <= offset;
  end

  for (genvar n = 0; n < 2; n++) begin : g_wave
    localparam logic [ADDRESS-1:0] LEAD = n == 0 ? 1 << (ADDRESS - 2) : 0;

    wire [BITS-1:0] base, base_q, rise;
    wire [SLOPE-1:0] slope;
    wire [SLOPE+OFFSET:0] product;
    logic [BITS-1:0] rise_q, wave;

    fxmodel_sine_table u_table (.clk, .address(address + LEAD), .entry({slope, base}));

    fxmodel_multiply #(.A_BITS(SLOPE), .B_BITS(OFFSET + 1)) u_multiply (
        .clk, .a(slope), .b({1'b0, offset_q}), .product
    );
    fxmodel_round #(.IN_BITS(SLOPE + OFFSET + 1), .SHIFT(OFFSET), .OUT_BITS(BITS)) u_rise (
        .value(product), .rounded(rise)
    );
    fxmodel_delay #(.BITS(BITS), .CYCLES(3)) u_base (
        .clk, .rst(1'b0), .value(base), .delayed(base_q)
    );

    always_ff @(posedge clk) begin
      rise_q <= rise;
      wave   <= base_q + rise_q;
    end

    assign carrier[n*BITS+:BITS] = wave;
  end
endmodule

`default_nettype wire
