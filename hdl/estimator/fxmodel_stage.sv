// What a stage of a pipeline keeps for itself, while the stage before it goes on to the next job.
// Where only one job is under way, the source holds still, and no register is needed.
`default_nettype none

module fxmodel_stage #(
    parameter int BITS   = 1,    // of the word
    parameter bit SHARED = 1'b0  // one job at a time
) (
    input  wire            clk,    // rising edge
    input  wire            take,   // the stage starts a job
    input  wire [BITS-1:0] value,  // read with `take`
    output wire [BITS-1:0] held    // from the clock after `take`
);
  logic [BITS-1:0] copy;

  always_ff @(posedge clk) if (take) copy <= value;

  assign held = SHARED ? value : copy;
endmodule

`default_nettype wire
