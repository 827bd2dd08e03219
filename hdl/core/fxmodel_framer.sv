// Follows the markers at the input. It numbers the samples of each frame's window, paces the
// estimator, and reports one outcome a frame. All outputs but `ready` come one clock later.
`default_nettype none

module fxmodel_framer #(
    parameter int PERIOD      = fxmodel_pkg::CORE_PERIOD,  // the least clocks between complete windows
    parameter int COLUMN_BITS = fxmodel_pkg::COLUMN_BITS   // number a window's samples
) (
    input  wire                    clk,            // rising edge
    input  wire                    rst,            // synchronous
    input  wire                    accept,         // a sample is taken, with the next four
    input  wire                    marker,         // it starts a frame
    input  wire                    last,           // it ends the stream
    input  wire                    freeze,         // with a marker: leave this frame out
    input  wire                    clear,          // with a marker: forget the frames before
    output wire                    ready,          // for the sample on offer
    output logic                   window_valid,   // the sample lies in a window
    output logic [COLUMN_BITS-1:0] column,         // its place there
    output logic                   counted,        // the window is complete and is to be used
    output logic                   restart,        // with `counted`
    output logic                   outcome_valid,  // a frame's window has ended
    output logic                   cut_short       // before it was complete
);
  localparam logic [COLUMN_BITS-1:0] BEFORE_FINAL = COLUMN_BITS'(fxmodel_pkg::WINDOW - 2);

  logic open, ended, one_to_go, frozen, clear_pending;
  wire rested;

  wire starts = accept && marker;
  wire extends_window = accept && !marker && open && !ended;
  wire completes = extends_window && one_to_go;
  // tlast cuts a clock late, so a one-sample frame cannot give two outcomes at once.
  wire cut = open && (starts || ended);
  wire [COLUMN_BITS-1:0] next_column = marker ? '0 : column + 1'b1;

  fxmodel_pace #(.CLOCKS(PERIOD)) u_pace (.clk, .rst, .happened(completes), .ready(rested));

  assign ready = rested || !(open && one_to_go);

  always_ff @(posedge clk) begin
    if (starts || extends_window) begin
      column    <= next_column;
      one_to_go <= next_column == BEFORE_FINAL;
    end
    if (starts) frozen <= freeze;
    if (starts && clear) clear_pending <= 1'b1;
    if (completes && !frozen) clear_pending <= 1'b0;

    open          <= starts || (open && !completes && !ended);
    ended         <= accept && last;
    window_valid  <= starts || extends_window;
    counted       <= completes && !frozen;
    restart       <= clear_pending;
    outcome_valid <= completes || cut;
    cut_short     <= cut;
    if (rst) {open, clear_pending, window_valid, counted, outcome_valid} <= '0;
  end
endmodule

`default_nettype wire
