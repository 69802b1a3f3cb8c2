using Haplotint.Formats;

namespace Haplotint.Evaluation;

/// <summary>A truth and a result: two VCF files, or two FASTA files of strains.</summary>
internal sealed class Comparison : IDisposable
{
    private readonly ScratchFolder scratch = new(null);
    private readonly (string Path, string Name) truth, result;
    private readonly RunContext context;

    public Comparison(string truthPath, string resultPath, RunContext context)
    {
        this.context = context;
        try
        {
            (truth, result) = (Rereadable(truthPath), Rereadable(resultPath));
            IsOfStrains = StrainFile.IsFasta(truth.Path, truth.Name);
            if (IsOfStrains != StrainFile.IsFasta(result.Path, result.Name))
            {
                var (fasta, other) = IsOfStrains ? (truth, result) : (result, truth);
                throw new HaplotintException(
                    $"{fasta.Name} is a FASTA file, and {other.Name} is not. Give two VCF files or two FASTA files.");
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public bool IsOfStrains { get; }

    public StrainScore ScoreStrains() => new(
        StrainFile.Read(truth.Path, truth.Name, context), StrainFile.Read(result.Path, result.Name, context), context);

    /// <summary>Scores the named sample, or else the first that both files have, or else the first of each.</summary>
    public PhasingScore ScorePhasing(string? sample)
    {
        using var truthReader = new VcfReader(truth.Path, context, name: truth.Name);
        using var resultReader = new VcfReader(result.Path, context, name: result.Name);
        VcfReader[] readers = [truthReader, resultReader];
        string[] shared = [.. truthReader.Header.Samples.Intersect(resultReader.Header.Samples)];
        if (sample is null && shared.Length > 1)
            context.Warn($"of {shared.Length} shared samples, \"{shared[0]}\" is compared. --sample names another.");
        sample ??= shared.FirstOrDefault();

        // A file of one sample is taken to hold the one that the other file has by name.
        bool isKnown = readers.Any(reader => reader.Header.Samples.Contains(sample!));
        string[] samples = Array.ConvertAll(readers, reader =>
            SampleCalls.Choose(reader, isKnown && reader.Header.Samples.Count == 1 ? null : sample, context));
        if (samples[0] != samples[1])
            context.Warn($"\"{samples[1]}\" in {result.Name} is compared with \"{samples[0]}\" in {truth.Name}.");
        var calls = context.Map(readers.Length, file => new SampleCalls(readers[file], samples[file]));
        return new PhasingScore(calls[0], calls[1], context);
    }

    public void Dispose() => scratch.Dispose();

    private (string Path, string Name) Rereadable(string path) => (
        FileSystem.IsStream(path) ? scratch.CopyPipe(path, "a VCF or FASTA file", context.Cancellation) : path,
        FileSystem.InputName(path));
}
