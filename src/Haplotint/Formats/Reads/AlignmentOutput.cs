namespace Haplotint.Formats;

/// <summary>
/// An alignment file that a run writes: CRAM or SAM if its name ends so, else BAM. It is indexed if its records come
/// in coordinate order. Make it before the work, then call Start, Write and Finish, and commit the set.
/// </summary>
internal sealed class AlignmentOutput : IDisposable
{
    private readonly OutputSet outputs;
    private readonly OutputFile file;
    private readonly string mode;
    private AlignmentWriter? writer;
    private ulong last;
    private int threads;
    private bool sorted = true, needsCsi;

    public AlignmentOutput(OutputSet outputs, string path)
    {
        (this.outputs, file) = (outputs, outputs.Add(path));
        mode = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CRAM" => "wc",
            ".SAM" => "w",
            _ => "wb",
        };
    }

    /// <summary>Writes the source's header, with the lines that other files' records need and our @PG line.</summary>
    public void Start(
        AlignmentReader source, string? commandLine, ReferenceGenome? reference, RunContext context,
        string otherLines = "")
    {
        var contigs = source.Header.Contigs;
        reference = otherLines.Contains("@SQ", StringComparison.Ordinal) ? null : reference;
        needsCsi = contigs.Any(contig => contig.Length >= HtsIndex.SmallIndexEnd);
        threads = context.Threads > 1 ? Math.Min(context.Threads, HtsFile.MostThreads) : 0;
        writer = new AlignmentWriter(file.Handle, file.Path, mode, source,
            otherLines + source.Header.ProgramLine(commandLine),
            mode == "wc" ? reference?.PathWithAll(contigs) : null, threads);
    }

    public void Write(AlignmentRecord record)
    {
        sorted &= record.Coordinate >= last && (record.Contig < 0 || record.Start >= 0);
        needsCsi |= record.Contig >= 0 && record.End >= HtsIndex.SmallIndexEnd;
        last = record.Coordinate;
        writer!.Write(record);
    }

    public void Finish()
    {
        writer!.Close();
        if (file.Draft is null || mode == "w")
            return;
        string[] endings = mode == "wc" ? [".crai"] : needsCsi ? [".csi", ".bai"] : [".bai", ".csi"];
        foreach (string ending in endings)
            outputs.RemoveOnCommit(file.Path + ending);
        if (sorted)
            AlignmentWriter.BuildIndex(file.Draft, outputs.Add(file.Path + endings[0]), needsCsi, threads);
    }

    public void Dispose() => writer?.Dispose();
}
