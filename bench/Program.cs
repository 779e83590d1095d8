using Faint.Bench;

Dictionary<string, Action<Lab, string[]>> tables = new()
{
    ["science"] = ScienceTable.Margins,
    ["borders"] = ScienceTable.Borders,
    ["convergence"] = ScienceTable.Convergence,
    ["real"] = RealFrames.Print,
    ["pairs"] = PairTable.Print,
    ["errors"] = ErrorTable.Print,
    ["paper"] = PaperTables.Print,
    ["tune"] = PaperTables.Tune,
    ["training"] = TrainingTime.Print,
    ["stars"] = StarTables.Print,
    ["volume"] = VolumeTable.Print,
    ["spots"] = VolumeTable.Spots,
    ["movies"] = MovieTable.Print,
    ["flashes"] = MovieTable.Spots,
    ["estimates"] = Estimates.Print,
    ["warnings"] = Checks.Warnings,
    ["checks"] = Checks.Speed,
    ["tiles"] = StarTables.Tiles,
    ["engine"] = EngineSpeed.Engine,
    ["crop"] = EngineSpeed.Crop,
    ["models"] = EngineSpeed.Models,
    ["peers"] = CommandSpeed.Peers,
    ["size"] = CommandSpeed.Size,
    ["field"] = CommandSpeed.Field,
    ["memory"] = MemoryPeaks.Print,
    ["masters"] = MemoryPeaks.Masters,
    ["series"] = CommandSpeed.Series,
    ["movie"] = StackSpeed.Movie,
    ["widefield"] = StackSpeed.WideField,
    ["tissue"] = StackSpeed.LargeWideField,
    ["start"] = CommandSpeed.Start,
    ["window"] = WindowSpeed.Print,
    ["sample"] = Sample.Write,
};
if (args.Length == 0 || !tables.TryGetValue(args[0], out Action<Lab, string[]>? table))
{
    Console.Error.WriteLine($"name a table: {string.Join(", ", tables.Keys)}; further words go to the filter under test");
    return 2;
}

try
{
    using var lab = new Lab();
    table(lab, args[1..]);
    return 0;
}
catch (BadInputException fault)
{
    Console.Error.WriteLine(fault.Message);
    return 2;
}
