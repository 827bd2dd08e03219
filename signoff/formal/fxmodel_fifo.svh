  // Views of the queue's contents, for the invariants of the module that holds it. The counts are
  // registers, so that the solver need only see one queue at a time.
  logic f_started = 1'b0;
  logic [7:0] f_count;
  wire f_pop = out_valid && out_ready;
  wire [1:0] f_in_registers = 2'(out_valid) + fetch_valid;
  wire [DEPTH+1:0] f_used;
  wire [BITS-1:0] f_places[0:DEPTH+1];

  for (genvar n = 0; n < DEPTH; n++) begin : f_place
    wire [ADDRESS_BITS-1:0] behind = n - fetched;
    assign {f_used[n], f_places[n]} = {behind < level, g_column[0].words[n]};
  end
  assign {f_used[DEPTH], f_places[DEPTH]} = {fetch_valid, fetch_data};
  assign {f_used[DEPTH+1], f_places[DEPTH+1]} = {out_valid, out_data};

  always @(posedge clk) {f_started, f_count} <= {1'b1, rst ? 8'd0 : f_count + push - f_pop};
  always @(*) if (f_started) never_overflows : assert (level <= DEPTH && f_count == level + f_in_registers);

  wire [7:0] f_position;  // driven from outside; 0 is the head
  wire [ADDRESS_BITS-1:0] f_address = fetched + f_position - f_in_registers;
  wire [BITS-1:0] f_word = f_position == 0 && out_valid ? out_data
      : f_position < f_in_registers ? fetch_data : g_column[0].words[f_address];
  wire [BITS-1:0] f_oldest = out_valid ? out_data
      : fetch_valid ? fetch_data : g_column[0].words[ADDRESS_BITS'(fetched)];
  wire [BITS-1:0] f_newest = stored ? g_column[0].words[ADDRESS_BITS'(written - 1'b1)]
      : fetch_valid ? fetch_data : out_data;

  // One of a word's top bits, in every place that is used. Whoever reads `ones` asserts `counted`.
  for (genvar b = 0; b < 3 && b < BITS; b++) begin : f_top
    wire [DEPTH+1:0] bits;
    logic [7:0] ones;
    wire counted = ones == $countones(bits);

    for (genvar n = 0; n < DEPTH + 2; n++) begin : f_bit
      assign bits[n] = f_used[n] && f_places[n][BITS-1-b];
    end
    always @(posedge clk) ones <= rst ? '0 : ones + (push && push_data[BITS-1-b]) - (f_pop && out_data[BITS-1-b]);
  end
