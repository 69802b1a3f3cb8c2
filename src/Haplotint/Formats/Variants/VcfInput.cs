namespace Haplotint.Formats;

/// <summary>
/// A VCF file that will be written out again. It is read through once at the start, so that a broken file is refused
/// before the work and the header declares all that the records use. A pipe is copied to disk for that.
/// </summary>
internal sealed class VcfInput : IDisposable
{
    private readonly ScratchFolder scratch;
    private readonly RunContext context;
    private readonly string path;

    public VcfInput(string path, RunContext context, string? tempDir = null)
    {
        (Name, this.path, this.context) = (FileSystem.InputName(path), path, context);
        (scratch, Contigs) = (new ScratchFolder(tempDir), new ContigList(Name));
        try
        {
            if (FileSystem.IsStream(path))
                this.path = scratch.CopyPipe(path, "a VCF or BCF file", context.Cancellation);
            using var reader = OpenReader();
            Header = reader.Header;
            Survey(reader);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name { get; }

    /// <summary>A valid header for these records, to edit and hand to a <see cref="VcfWriter"/>.</summary>
    public VcfHeader Header { get; }

    /// <summary>
    /// The contigs that have records, in the order of their first. A length is 0 unless the header gives it.
    /// </summary>
    public ContigList Contigs { get; }

    /// <summary>Reads the records from the first. Each reader is independent.</summary>
    public VcfReader OpenReader() => new(path, context, name: Name);

    public void Dispose() => scratch.Dispose();

    private void Survey(VcfReader reader)
    {
        var survey = new VcfSurvey(Header);
        var lengths = Header.Contigs.ToDictionary(contig => contig.Name, contig => contig.Length);
        while (reader.Read() is { } record)
        {
            if (Contigs.IndexOf(record.Contig) < 0)
            {
                Contigs.Add(record.Contig, lengths.GetValueOrDefault(record.Contig));
                Header.DeclareContig(record.Contig);
            }
            survey.Add(record);
        }
        survey.Complete();
    }
}
