namespace Haplotint.Formats;

/// <summary>Writes the text of a VCF file as bgzip or as BCF.</summary>
internal sealed unsafe class CompressedVcfWriter(OutputFile target, bool asBcf, int threads) : IDisposable
{
    private const int CannotSave = -4;

    private readonly HtsFile file = HtsFile.OpenWrite(target.Handle, target.Path, asBcf ? "wb" : "wz");
    private BcfHeaderHandle? header;
    private BcfRecordHandle? record;
    private byte[] terminated = [];

    /// <summary>Indexes a finished file. False if its records allow no index.</summary>
    public static bool TryBuildIndex(string path, OutputFile index, bool csi)
    {
        int status = Htslib.bcf_index_build3(path, index.Draft!, csi ? HtsIndex.CsiShift : 0, threads: 0);
        return status == CannotSave ? throw HtsFile.WriteFault(index.Path) : status == 0;
    }

    /// <summary>False if BCF cannot hold the header.</summary>
    public bool TryWriteHeader(ReadOnlySpan<byte> text)
    {
        file.UseThreads(threads);
        if (!asBcf)
            return WriteText(text);
        (header, record) = (Htslib.bcf_hdr_init("r"), Htslib.bcf_init());
        if (header.IsInvalid || record.IsInvalid)
            throw new InsufficientMemoryException();
        fixed (byte* bytes = Terminate(text))
        {
            if (Htslib.bcf_hdr_parse(header, bytes) != 0)
                return false;
        }
        return Htslib.bcf_hdr_write(file, header) == 0 ? true : throw HtsFile.WriteFault(target.Path);
    }

    /// <summary>Writes a line that ends in LF. False if BCF cannot hold it.</summary>
    public bool TryWriteRecord(ReadOnlySpan<byte> line)
    {
        if (!asBcf)
            return WriteText(line);
        fixed (byte* bytes = Terminate(line[..^1]))
        {
            // The parser writes into the text, and looks a few bytes past its end, but never frees or moves it.
            var text = new KString
            {
                Text = bytes,
                Length = (nuint)line.Length - 1,
                Capacity = (nuint)terminated.Length,
            };
            if (Htslib.vcf_parse(&text, header!, record!) != 0)
                return false;
        }
        return Htslib.bcf_write(file, header!, record!) == 0
            || (file.Blocks->Error == 0 && threads == 0 ? false : throw HtsFile.WriteFault(target.Path));
    }

    public void Close() => file.Close(target.Path);

    public void Dispose()
    {
        record?.Dispose();
        header?.Dispose();
        file.Dispose();
    }

    private bool WriteText(ReadOnlySpan<byte> text)
    {
        ObjectDisposedException.ThrowIf(file.IsClosed, this);
        fixed (byte* bytes = text)
        {
            if (Htslib.bgzf_write(file.Blocks, bytes, (nuint)text.Length) < 0)
                throw HtsFile.WriteFault(target.Path);
        }
        return true;
    }

    private byte[] Terminate(ReadOnlySpan<byte> text)
    {
        // Later releases of htslib enlarge a line that has fewer than 4 bytes to spare, which this one cannot be.
        const int Spare = 64;
        if (terminated.Length < text.Length + Spare)
            terminated = new byte[2 * text.Length + Spare];
        text.CopyTo(terminated);
        terminated[text.Length] = 0;
        return terminated;
    }
}
