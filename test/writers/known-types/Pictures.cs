#if MONO
// Resources as Windows Forms writes them, and each picture beside them as its own encoder wrote it.
using System;
using System.Collections.Generic;
using System.Drawing;
using System.Drawing.Imaging;
using System.IO;
using System.Resources;

static class Pictures
{
    public static void Write(string folder)
    {
        var logo = Disc(96, Color.SteelBlue);
        logo.Save(Path.Combine(folder, "logo.png"), ImageFormat.Png);
        foreach (var format in new[] { ImageFormat.Jpeg, ImageFormat.Gif, ImageFormat.Bmp, ImageFormat.Tiff })
            new Bitmap(logo, 12, 10).Save(Path.Combine(folder, "small." + format.ToString().ToLower()), format);
        var resources = new Dictionary<string, object>
        {
            ["$this.Icon"] = SystemIcons.Warning,
            ["states"] = new List<object> { Disc(32, Color.Tomato), SystemIcons.Information },
            ["logo.Image"] = logo,
            ["key"] = new byte[] { 1, 2, 3 },
            ["caption"] = "Hello",
            ["recent"] = new List<string> { "a.txt" },
        };
        using (var writer = new ResXResourceWriter(Path.Combine(folder, "form.resx")))
            foreach (var resource in resources) writer.AddResource(resource.Key, resource.Value);
        using (var writer = new ResourceWriter(Path.Combine(folder, "form.resources")))
            foreach (var resource in resources) writer.AddResource(resource.Key, resource.Value);
        using (var writer = new ResXResourceWriter(Path.Combine(folder, "only-bytes.resx"))) writer.AddResource("logo.Image", logo);
    }

    static Bitmap Disc(int size, Color color)
    {
        var bitmap = new Bitmap(size, size);
        using (var graphics = Graphics.FromImage(bitmap)) graphics.FillEllipse(new SolidBrush(color), 1, 1, size - 2, size - 2);
        return bitmap;
    }
}
#endif
