using Microsoft.Win32.SafeHandles;

namespace Haplotint.Formats;

/// <summary>Writes records under the header of the file that they came from.</summary>
internal sealed unsafe class AlignmentWriter : IDisposable
{
    private readonly HtsFile file;
    private readonly SamHeaderHandle header;
    private readonly string name;

    /// <param name="target">Where to write.</param>
    /// <param name="name">Its name in messages.</param>
    /// <param name="mode">htslib's mode: <c>w</c> for SAM, <c>wb</c> for BAM, <c>wc</c> for CRAM, then a level.</param>
    /// <param name="source">The reader whose header is copied.</param>
    /// <param name="headerLine">A line to add to the header.</param>
    /// <param name="cramReference">An indexed FASTA with every contig. Without it a CRAM file holds all its
    /// bases.</param>
    /// <param name="threads">How many other threads compress.</param>
    public AlignmentWriter(SafeFileHandle target, string name, string mode, AlignmentReader source,
        string? headerLine = null, string? cramReference = null, int threads = 0)
    {
        this.name = name;
        header = Htslib.sam_hdr_dup(source.HeaderHandle);
        if (header.IsInvalid)
            throw new InsufficientMemoryException();
        if (headerLine is not null && Htslib.sam_hdr_add_lines(header, headerLine, 0) != 0)
            throw new HaplotintException($"{source.Name} has an invalid header. Mend it with `samtools reheader`.");

        file = HtsFile.OpenWrite(target, name, mode);
        try
        {
            // Left without a sequence, the encoder would look for it on a server.
            if (mode == "wc" && cramReference is null)
                file.Set("no_ref=1");
            else if (mode == "wc" && Htslib.hts_set_fai_filename(file, cramReference!) != 0)
                throw new HaplotintException($"{cramReference} cannot be opened as the reference of {name}.");
            file.UseThreads(mode == "w" ? 0 : threads);
            if (Htslib.sam_hdr_write(file, header) != 0)
                throw HtsFile.WriteFault(name);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The virtual offset after the last record of a BAM file that is written without threads.</summary>
    public ulong Offset => file.Blocks->Offset;

    /// <summary>Indexes a finished file: CRAI for CRAM, else CSI or BAI.</summary>
    public static void BuildIndex(string path, OutputFile index, bool csi, int threads)
    {
        if (Htslib.sam_index_build3(path, index.Draft!, csi ? HtsIndex.CsiShift : 0, threads) != 0)
            throw HtsFile.WriteFault(index.Path);
    }

    public void Write(AlignmentRecord record)
    {
        ObjectDisposedException.ThrowIf(file.IsClosed, this);
        if (Htslib.sam_write1(file.DangerousGetHandle(), header.DangerousGetHandle(), record.Lend()) < 0)
            throw HtsFile.WriteFault(name);
    }

    public void Close() => file.Close(name);

    public void Dispose()
    {
        file.Dispose();
        header.Dispose();
    }
}
