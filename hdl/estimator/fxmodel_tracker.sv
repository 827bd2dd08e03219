// Notices that the mismatch has moved. Each block or training takes three passes of the moments,
// PASS clocks apart: its own addends, the long-lived set, then the recent set. A block that
// contradicts the recent set restarts it, and that set is solved while it differs from the other.
`default_nettype none

module fxmodel_tracker #(
    parameter int PASS     = fxmodel_pkg::CORE_PASS_PERIOD, // clocks between two passes
    parameter int TAG_BITS = 1,                           // of a tag
    parameter int WORD     = fxmodel_pkg::MANTISSA_BITS,  // of a mantissa
    parameter int OCTAVE   = fxmodel_pkg::OCTAVE_BITS     // of a shift
) (
    input  wire                 clk,           // rising edge
    input  wire                 rst,           // synchronous
    input  wire                 in_valid,      // one clock; the next five hold for three passes
    input  wire  [TAG_BITS-1:0] in_tag,        // comes out with the result
    input  wire                 used,          // the weigher counts it
    input  wire                 rises,         // or would, but for being much louder than the last
    input  wire                 restart,       // forget the blocks before
    input  wire                 due,           // the moments are to be solved after it
    output wire                 pass_valid,    // to the moments: start a pass
    output wire                 pass_alone,    // over the addends alone
    output wire                 pass_recent,   // over the recent set
    output wire                 pass_restart,  // from zero
    output wire                 pass_adds,     // with the addends
    input  wire                 look_valid,    // from the normaliser: what a pass left
    input  wire  [  3*WORD-1:0] look,          // its mantissas; the third's hold until compared
    input  wire  [  OCTAVE-1:0] look_shift,    // and their shift
    output logic                out_valid,     // one clock, for each that is due
    output logic [TAG_BITS-1:0] out_tag,       // its `in_tag`
    output logic                fresh,         // the mantissas are new, and to be believed
    output logic                restarted,     // they have just begun to follow a new mismatch
    output logic [  3*WORD-1:0] mantissas      // to solve; they hold until the next one's second look
);
  localparam int WAIT_BITS = $clog2(fxmodel_pkg::WITNESSES + 1);

  // The passes

  wire timed, compared, differs, unused_running, unused_last;
  logic after_second, empty;
  wire second = timed && !after_second;
  wire third = timed && after_second;
  wire starts_empty = empty || restart;
  wire enters = used || (rises && !starts_empty);

  fxmodel_timer #(.CYCLES(PASS - 1)) u_timer (
      .clk, .rst, .start(in_valid || second), .running(unused_running), .last(unused_last), .done(timed)
  );

  assign {pass_valid, pass_alone, pass_recent} = {in_valid || timed, !timed, third};
  assign pass_restart = third ? starts_empty || (enters && differs) : restart;
  assign pass_adds    = third ? enters : used || !timed;

  // Each look is held against the one before: the addends against the recent set as the last block
  // left it, and the new recent set against the long-lived one.

  logic [1:0] looks;  // of this block, that have been compared
  logic [WAIT_BITS-1:0] to_confirm;
  logic is_due, entered, rose, unsettled, moved;
  wire deciding = compared && looks == 2'd2;
  wire [OCTAVE-1:0] keenness =
      looks == 2'd0 ? OCTAVE'(fxmodel_pkg::BLOCK_KEENNESS)
      : moved ? OCTAVE'(fxmodel_pkg::RETURN_KEENNESS) : OCTAVE'(fxmodel_pkg::LEAVE_KEENNESS);
  wire contradicts = !starts_empty && differs;
  wire confirmed = to_confirm == '0;
  wire will_have_moved = entered ? differs && (moved || confirmed) : moved;

  fxmodel_contrast u_contrast (
      .clk, .rst, .in_valid(look_valid), .mantissas(look), .shift(look_shift), .keenness,
      .out_valid(compared), .differs
  );

  always_ff @(posedge clk) begin
    if (timed) after_second <= second;
    if (compared) looks <= deciding ? '0 : looks + 1'b1;
    if (out_valid) {fresh, restarted} <= '0;

    if (third) begin
      {out_tag, is_due, entered, empty} <= {in_tag, due, enters, starts_empty && !enters};
      if (restart) {to_confirm, rose, moved, fresh, restarted} <= '0;
      if (enters) rose <= rises;
      unsettled <= contradicts || (!confirmed && !restart);
      // A blocker that has just come on is believed at once.
      if (enters && contradicts) to_confirm <= rises || rose ? '0 : WAIT_BITS'(fxmodel_pkg::WITNESSES);
      else if (enters && !confirmed && !restart) to_confirm <= to_confirm - 1'b1;
    end

    if (deciding && entered) begin
      moved <= will_have_moved;
      fresh <= confirmed || !will_have_moved;
      if (will_have_moved && confirmed && (unsettled || !moved)) restarted <= 1'b1;
    end

    if ((look_valid && looks == 2'd1 && due) || (deciding && is_due && will_have_moved)) mantissas <= look;
    out_valid <= deciding && is_due;
    if (rst) {after_second, looks, out_valid, to_confirm, rose, moved, fresh, restarted} <= '0;
    if (rst) empty <= 1'b1;
  end
endmodule

`default_nettype wire
